/* Maps part of a file. The process survives if another tool shortens the file under the mapping, or
 * the disk fails there. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Mapping Mapping;

/* A zeroed one maps nothing. It must not move while it is open. */
struct Mapping {
    char *start;              /* the byte at the offset that was asked for */
    char *base;               /* the start of its page */
    size_t size;              /* from `base` */
    volatile bool has_failed; /* the pages have turned to zeros, and no result can be trusted */
    Mapping *next;
};

/* `size` may reach past the file's end. `start` stays NULL if the host refuses. */
void mapping_open(Mapping *mapping, int descriptor, uint64_t offset, size_t size, bool is_writable);

/* Takes whole pages out of the process's memory, until they are next used. */
void mapping_release(Mapping *mapping, size_t offset, size_t size);

void mapping_close(Mapping *mapping);
