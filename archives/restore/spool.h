/* Holds a file's bytes until it is known what to make of them: in memory while they are few, and
 * then in a hidden file of the folder that they are meant for. Functions give 0 or an errno value.
 */
#pragma once

#include <time.h>

#include "archives/medium.h"

typedef struct {
    const char *folder; /* ends in a slash, or is empty */
    unsigned mode;
    uint64_t size;
    int error; /* the first; after it, writing does nothing */

    Buffer held; /* the last of the bytes */
    char *path;  /* of the hidden file with the others, or NULL */
    int descriptor;
    Buffer window;
    uint64_t window_start;
} Spool;

/* Empties it for another file. A zeroed one can be begun. */
void spool_begin(Spool *spool, const char *folder, unsigned mode);

void spool_append(Spool *spool, Text bytes);

/* Adds zeros up to that size. */
void spool_skip_to(Spool *spool, uint64_t size);

/* The bytes from the offset on: at least `least`, unless they end first. They last until the next
 * call. */
Text spool_view(Spool *spool, uint64_t offset, size_t least);

/* Makes them the file at `path`, which must not exist. A zero time is left as it is. */
int spool_keep(Spool *spool, const char *path, struct timespec modified);

void spool_free(Spool *spool);
