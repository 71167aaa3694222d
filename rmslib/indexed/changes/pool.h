/* Memory for many nodes that end together, and are searched at random. Unlike an Arena it asks for
 * huge pages once it is large, and gives them back to the host. A zeroed Pool is empty. */
#pragma once

#include "base/arena.h"
#include "base/array.h"

typedef struct {
    Arena first;
    ARRAY(char *) huge_pages;
    size_t left; /* in the last of those */
    size_t size; /* of it all */
} Pool;

/* Zero-filled, and aligned for words. `size` is a multiple of a word, and far below a megabyte. */
void *pool_allocate(Pool *pool, size_t size);

void pool_free(Pool *pool);
