/* A search within a page waits for memory at each of its steps. Asking for the whole page at once
 * makes that one wait, unless the page is so large that this takes longer. */
#pragma once

#include <stddef.h>

enum {
    CACHE_LINE_SIZE = 64,
    LARGEST_PREFETCH = 4096,
};

/* These are loads, since a processor drops some of so many hints. */
static inline void prefetch(const volatile char *start, size_t size)
{
    for (size_t at = 0; at < size && size <= LARGEST_PREFETCH; at += CACHE_LINE_SIZE)
        (void)start[at];
}
