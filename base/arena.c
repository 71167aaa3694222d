#include "base/arena.h"

#include <stdalign.h>
#include <stdlib.h>

#include "base/memory.h"

enum {
    SMALLEST_BLOCK = 2 * 1024,
    LARGEST_BLOCK = 64 * 1024,
};

typedef struct ArenaBlock {
    struct ArenaBlock *previous;
    alignas(max_align_t) char bytes[];
} ArenaBlock;

static char *add_block(Arena *arena, size_t size)
{
    ArenaBlock *block = memory_allocate(sizeof *block + size);
    block->previous = arena->blocks;
    arena->blocks = block;
    arena->size += size;
    return block->bytes;
}

/* Blocks grow with the arena. Each is zeroed, which would dominate the cost of a small arena. */
static size_t next_block_size(const Arena *arena)
{
    size_t size = arena->size / 2;
    return size < SMALLEST_BLOCK ? SMALLEST_BLOCK : size < LARGEST_BLOCK ? size : LARGEST_BLOCK;
}

void *arena_allocate(Arena *arena, size_t size)
{
    size = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (size >= arena->left) {
        size_t block_size = next_block_size(arena);
        if (size > block_size / 4)
            return add_block(arena, size);
        arena->next = add_block(arena, block_size);
        arena->left = block_size;
    }
    arena->next += size;
    arena->left -= size;
    return arena->next - size;
}

Text arena_copy_text(Arena *arena, Text text)
{
    char *copy = arena_allocate(arena, text.length + 1);
    if (text.length)
        memcpy(copy, text.start, text.length);
    return (Text){copy, text.length};
}

void arena_free(Arena *arena)
{
    while (arena->blocks) {
        ArenaBlock *previous = arena->blocks->previous;
        free(arena->blocks);
        arena->blocks = previous;
    }
    *arena = (Arena){0};
}
