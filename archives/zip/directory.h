/* Walks a zip's central directory, through the minizip library. */
#pragma once

#include "archives/zip/entry.h"

typedef struct Directory Directory;

/* NULL if the zip has none that can be read. */
Directory *directory_open(Medium *medium);

typedef enum {
    DIRECTORY_ENTRY,
    DIRECTORY_END,
    DIRECTORY_DAMAGED,
} DirectoryStatus;

/* The entry's texts last until the next call. */
DirectoryStatus directory_next(Directory *directory, Entry *entry);

void directory_close(Directory *directory);
