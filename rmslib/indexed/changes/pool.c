#include "rmslib/indexed/changes/pool.h"

#include <stdint.h>
#include <sys/mman.h>

enum {
    HUGE_PAGE_SIZE = 2 << 20,
    MOST_IN_ARENA = 256 << 10,
};

/* A huge page must be aligned, so twice its size is mapped and the ends are given back. */
static bool add_huge_page(Pool *pool)
{
    char *mapped =
        mmap(NULL, 2 * HUGE_PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return false;
    size_t lead = HUGE_PAGE_SIZE - (uintptr_t)mapped % HUGE_PAGE_SIZE;
    munmap(mapped, lead);
    if (lead < HUGE_PAGE_SIZE)
        munmap(mapped + lead + HUGE_PAGE_SIZE, HUGE_PAGE_SIZE - lead);
    madvise(mapped + lead, HUGE_PAGE_SIZE, MADV_HUGEPAGE);
    ARRAY_PUSH(&pool->huge_pages, mapped + lead);
    pool->left = HUGE_PAGE_SIZE;
    return true;
}

void *pool_allocate(Pool *pool, size_t size)
{
    char *bytes;
    if (size <= pool->left || (pool->first.size >= MOST_IN_ARENA && add_huge_page(pool))) {
        bytes = *ARRAY_LAST(&pool->huge_pages) + HUGE_PAGE_SIZE - pool->left;
        pool->left -= size;
    } else {
        bytes = arena_allocate(&pool->first, size);
    }
    pool->size = pool->first.size + pool->huge_pages.count * HUGE_PAGE_SIZE;
    return bytes;
}

void pool_free(Pool *pool)
{
    ARRAY_FOR_EACH (page, &pool->huge_pages)
        munmap(*page, HUGE_PAGE_SIZE);
    ARRAY_FREE(&pool->huge_pages);
    arena_free(&pool->first);
    *pool = (Pool){0};
}
