/* Folds the log into the tables. The records are the same before and after, whatever fails. */
#pragma once

#include "rmslib/indexed/database.h"

typedef enum {
    FOLD_IF_FREE,         /* RMS$_FLK at once if another program is reading the tables */
    FOLD_RECORDS,         /* waits for such a reader, for a time */
    FOLD_TO_GO_ON,        /* the same, and keeps the file's length for the next log */
    FOLD_WITH_ATTRIBUTES, /* waits too, and stores the file's attributes */
} FoldKind;

/* Afterwards the file is plain, and on the disk. The caller has entered the database, and must do
 * so again before it goes on. */
VmsStatus fold_log(RmsFile *file, FoldKind kind);

/* Before an entry of this size is appended: folds the log if it is long, or if the disk would not
 * have room to fold it with the entry. RMS$_FUL if there is no room even then. */
VmsStatus fold_make_room(RmsFile *file, size_t size);
