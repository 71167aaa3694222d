/* What SQLite leaves beside a file when a program dies: NAME-wal, which version 0.1 used too, or a
 * hot NAME-journal. Such a file counts only if its contents show that it is SQLite's and fits this
 * database. Anything else of that name is left alone. */
#pragma once

#include "base/array.h"
#include "rmslib/indexed/store/header.h"

typedef enum {
    LEFTOVER_NONE,
    LEFTOVER_JOURNAL,
    LEFTOVER_WAL,
    LEFTOVER_MISSING_WAL, /* the header calls for one */
} LeftoverKind;

typedef struct {
    uint32_t number;
    uint64_t offset;
} LeftoverPage;

typedef struct {
    LeftoverKind kind;
    char *path;
    int descriptor;

    size_t page_size;
    uint32_t page_count;       /* of the database afterwards; 0 if that does not change */
    ARRAY(LeftoverPage) pages; /* to be written, in this order */
} Leftover;

static inline bool leftover_is_file(const Leftover *leftover)
{
    return leftover->kind == LEFTOVER_JOURNAL || leftover->kind == LEFTOVER_WAL;
}

/* Whether anything has the name of a leftover of this path. */
VmsStatus leftovers_look_beside(const char *path, bool *is_possible);

/* `descriptor` and `path` are the database's. The caller has barred foreign writers, and frees the
 * result whatever the status. The path is NULL if the file has been erased. */
VmsStatus leftovers_find(int descriptor, const char *path, Leftover *leftover);

/* Makes a copy of the database a plain file with all that was committed. */
VmsStatus leftovers_apply(const Leftover *leftover, int descriptor);

/* The same for the database itself, and for good: its leftover, if it has one, is then deleted. */
VmsStatus leftovers_absorb(int descriptor, const char *path);

void leftovers_free(Leftover *leftover);

/* For a database that needs none. SQLite would apply a log or journal that another file of this
 * name has left, so such a file is renamed to end in ".orphan". */
VmsStatus leftovers_set_aside(const char *path);
