/* A place in the order of a key, or of the ids, over the tables and the changes together. Moves
 * give RMS$_EOF if there is no such entry. A cursor finds its way whatever has changed since it
 * moved. */
#pragma once

#include "rmslib/indexed/database.h"

struct Cursor {
    Database *database;
    size_t number;           /* of its tree */
    uint64_t loads, version; /* the database's, when it last moved */

    bool is_placed;
    KeyEntry entry;
    bool is_added; /* the entry is that of `added`, and not `stored_entry` */
    Buffer row;    /* a copy; empty until it is asked for */

    /* The first entries from `entry` on, in the changes and in the tables. */
    MapPlace added;
    TreeWalk walk;
    VmsStatus stored; /* RMS$_EOF if the tables have none; 0 if they have not been searched */
    Text stored_entry;

    TreeWalk records; /* from an index to the row */
};

Cursor *cursor_open(Database *database, size_t number);

/* NULL is ignored. */
void cursor_close(Cursor *cursor);

/* The database's own cursor for a tree, for searches that must leave the streams' alone. */
Cursor *cursor_probe(Database *database, size_t number);

/* To the first entry that is not below the bound, and to the last that is. The bound may be the
 * cursor's own entry. */
VmsStatus cursor_seek(Cursor *cursor, Text bound);
VmsStatus cursor_seek_before(Cursor *cursor, Text bound);

/* Only after a move that has succeeded. */
VmsStatus cursor_next(Cursor *cursor);

/* RMS$_NORMAL if any entry has this whole value, else RMS$_EOF. It leaves the cursor unplaced. */
VmsStatus cursor_find_any(Cursor *cursor, Text value);

/* Whether it is on an entry, and no record has changed since it went there. */
static inline bool cursor_is_current(const Cursor *cursor)
{
    return cursor->is_placed && cursor->version == cursor->database->version;
}

/* The record of a current cursor. It lasts until the next move. */
VmsStatus cursor_row(Cursor *cursor, Row *row);
