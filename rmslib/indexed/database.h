/* The SQLite connection of an indexed file: its statements and its log. */
#pragma once

#include <sqlite3.h>

#include "rmslib/indexed/indexed.h"
#include "rmslib/indexed/mapping.h"

enum {
    DATABASE_APPLICATION = 0x524D5358, /* "RMSX" */
    DATABASE_VERSION = 1,
};

#define DATABASE_HIGHEST_ID ((UINT64_C(1) << 8 * KEY_SERIAL_SIZE) - 1)

typedef struct Direct Direct;
typedef struct Load Load;

typedef enum {
    SQL_BEGIN,
    SQL_COMMIT,
    SQL_FETCH,       /* id -> data, and each key's entry */
    SQL_INSERT,      /* id, data, each key's entry */
    SQL_UPDATE,      /* the same */
    SQL_UPDATE_DATA, /* id, data */
    SQL_DELETE,      /* id */
    SQL_LOAD_SERIAL, /* -> the stored serial number, the highest id */
    SQL_SAVE_SERIAL,
    SQL_FILE_COUNT,

    /* One of each of these for each key. */
    SQL_ENTRY_FROM = SQL_FILE_COUNT, /* entry -> the first entry from it on, id */
    SQL_ENTRY_BEFORE,                /* entry -> the last entry before it, id */
    SQL_RECORDS_FROM,                /* entry -> each record from it on, through a cursor */
    SQL_KEY_COUNT = 3,
} StatementKind;

struct Database {
    sqlite3 *connection;
    Mapping mapping;
    sqlite3_stmt *statements[SQL_FILE_COUNT + RMS_MOST_KEYS * SQL_KEY_COUNT]; /* once used */

    bool is_constant;      /* it is all in the main file, which nobody else may change */
    bool is_logging;       /* we have put it in WAL mode */
    bool is_changing;      /* in the operation in hand */
    bool defers;           /* FOP=DFW, for as long as the disk has room */
    size_t change_count;   /* deferred, and acknowledged */
    size_t until_survey;   /* changes before the next look at the disk's room */
    size_t quiet_searches; /* by queries, since the last change */
    bool is_unsynced;
    VmsStatus lost; /* why deferred changes were rolled back, until it has been reported */

    /* Ids, and places among duplicates, come from one counter. 0 until it is needed. */
    uint64_t next_serial, stored_serial;
    KeyEntry *entries; /* of the record being written, by key */

    Cursor *filling; /* the one whose query is running */
    Direct *direct;  /* once a cursor has asked for it */
    Load *load;
    uint64_t held_bytes; /* about how much the load will add to the file */
};

static inline bool database_is_id(uint64_t id)
{
    return id && id <= DATABASE_HIGHEST_ID;
}

VmsStatus database_connect(RmsFile *file);
void database_disconnect(RmsFile *file);

/* A writer does this before its first change. */
VmsStatus database_start_logging(RmsFile *file);

/* Folds the log back in, if this is the last opener. Nothing but disconnecting may follow. */
VmsStatus database_stop_logging(RmsFile *file);

/* For one who is to read the blocks: folds in a log that others have left, if it can. */
VmsStatus database_fold_log(RmsFile *file);

/* RMS$_FLK or RMS$_PRV if some records are only in a log, which others use or we may not fold. */
VmsStatus database_check_whole(RmsFile *file);

/* Between transactions: connects again if the file has been renamed. */
VmsStatus database_follow_file(RmsFile *file);

/* 0 for the usual size. */
void database_set_cache(RmsFile *file, unsigned kibibytes);

/* RMS's status for an SQLite result. */
VmsStatus database_status(RmsFile *file, int result);

VmsStatus database_execute(RmsFile *file, const char *sql);
VmsStatus database_set_pragma(RmsFile *file, const char *name, int64_t value);
VmsStatus database_prepare(RmsFile *file, const char *sql, sqlite3_stmt **statement);

/* The file's own copy, which the caller resets after use. */
VmsStatus database_statement(RmsFile *file, StatementKind kind, size_t key_number,
                             sqlite3_stmt **statement);

/* RMS$_NORMAL for a row, RMS$_EOF when there are no more. */
VmsStatus database_step(RmsFile *file, sqlite3_stmt *statement);

/* Runs and resets a statement that gives no rows. */
VmsStatus database_run(RmsFile *file, sqlite3_stmt *statement);

static inline Text database_bytes(sqlite3_value *value)
{
    const char *start = sqlite3_value_blob(value);
    return start ? (Text){start, (size_t)sqlite3_value_bytes(value)} : TEXT("");
}

static inline Text database_column(sqlite3_stmt *statement, int column)
{
    return database_bytes(sqlite3_column_value(statement, column));
}
