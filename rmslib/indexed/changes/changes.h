/* The changes that are in the log and not yet in the tables, arranged for searching.
 *
 * A file has a tree for each key, and after those one for the ids. For each tree, `added` has the
 * entries of the rows in the log, and `removed` the entries that have been taken out since the
 * tables were written. An entry that is in `added` hides the same one in the tables, whether or not
 * it is in `removed` too. */
#pragma once

#include "rmslib/indexed/changes/map.h"
#include "rmslib/indexed/tree/row.h"

/* A log entry is a word with the kind in its low byte and the length of the old row above it, then
 * the old row without its data, and then the new row. */
typedef enum {
    CHANGE_PUT = 1, /* the new row; it uses up a serial number */
    CHANGE_REWRITE, /* the new row, whose entries are the old one's */
    CHANGE_MOVE,    /* both rows; it uses up a serial number */
    CHANGE_DELETE,  /* the old row */
} ChangeKind;

typedef struct {
    Map added;   /* to where the row is in the log; only in tree 0 is that its latest version */
    Map removed; /* the values are cursor.c's */
} TreeChanges;

typedef struct {
    TreeChanges *trees;
    size_t key_count;
    const char *log; /* where the log's bytes start */
    size_t count, serials_used;
    Buffer shortcuts; /* cursor.c's */
} Changes;

void changes_open(Changes *changes, const RmsAttributes *attributes);
void changes_clear(Changes *changes);
void changes_close(Changes *changes);

/* An entry is begun, then gets the old row if it has one, is told so, and then gets the new row. */
void changes_begin_entry(Buffer *entry, ChangeKind kind);
void changes_end_old_row(Buffer *entry);

/* The entry must lie in the log. False if it makes no sense; all must then be cleared. */
bool changes_apply(Changes *changes, Text entry);

/* The row that a value of `added` leads to. */
static inline Text changes_row(const Changes *changes, uint64_t value)
{
    return (Text){changes->log + (uint32_t)value, value >> 32};
}

/* The memory that they take, without the log. */
size_t changes_size(const Changes *changes);
