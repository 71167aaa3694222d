/* An open indexed file: its tables, and the changes in its log. Together they are its records.
 *
 * Between database_enter and database_leave, `changes` holds exactly the entries of the log, and
 * the tables are those that the log follows. Only a fold changes the tables. */
#pragma once

#include "rmslib/engine/engine.h"
#include "rmslib/indexed/changes/changes.h"
#include "rmslib/indexed/store/store.h"
#include "rmslib/indexed/tree/tree.h"

#define DATABASE_HIGHEST_ID ((UINT64_C(1) << 8 * KEY_SERIAL_SIZE) - 1)

enum {
    DATABASE_MOST_MEMORY = 170 << 20,  /* for the changes, the log and the mapped tables together */
    DATABASE_MOST_CHANGES = 164 << 20, /* of that for the first two, before they are folded */
};

/* Why a file may be read, but is not written and does not pass a check. */
typedef enum {
    FLAW_NONE,
    FLAW_NO_LOG,
    FLAW_NO_WAL,
    FLAW_DECLARATION,
} Flaw;

struct Database {
    Store store;       /* on the file's descriptor, or on one of these two */
    Disk writable;     /* with which a reader finishes the work of a writer that died */
    int private_copy;  /* read instead of a file that is flawed, or that we may not repair; or -1 */
    bool bars_readers; /* foreign ones, for as long as the file is open */
    Flaw flaw;
    VmsStatus failure; /* once set, every operation gives it */

    Tree *trees; /* by key, and last by id */
    size_t longest_record;
    uint32_t schema_cookie;
    bool is_folded_by_sql; /* the tables have indexes or pointer maps that only SQLite keeps up */
    Changes changes;
    size_t most_changes;

    uint64_t loads;   /* advances when the tables may have changed */
    uint64_t version; /* advances when any record may have */

    /* Ids, and places among duplicates, come from one counter. This is its value at the start of
     * the log; 0 until it is needed. */
    uint64_t first_serial;

    Cursor **probes;   /* by tree, once used */
    KeyEntry *entries; /* of the record being written, by key */
    uint64_t room;     /* on the disk, when the log was `surveyed` bytes long */
    size_t surveyed;
};

static inline bool database_is_id(uint64_t id)
{
    return id && id <= DATABASE_HIGHEST_ID;
}

static inline size_t database_id_tree(const Database *database)
{
    return database->changes.key_count;
}

/* For the Organization. Entering takes in what other openers have done. */
VmsStatus database_enter(RmsFile *file);
VmsStatus database_leave(RmsFile *file, VmsStatus status);
bool database_is_unchanged(const RmsFile *file);

/* Takes in the log's entries that are not yet among the changes. */
VmsStatus database_read_log(Database *database);

/* Adds an entry to the log and to the changes. */
VmsStatus database_append(Database *database, Text entry);

/* The memory that the changes and the log take, with the summaries made to check them. */
size_t database_changes_size(const Database *database);

/* The next id or serial number, which the next change that needs one uses up. */
VmsStatus database_next_serial(Database *database, uint64_t *serial);
