/* The heap is a row of slabs. A slab is cut into blocks of one size class, or a run of slabs holds
 * one large block. */
#include "runtime/core/heap.h"

#include "runtime/core/space.h"
#include "runtime/core/state.h"

enum {
    SLAB_SIZE = 1 << 16,
    LARGEST_SMALL_BLOCK = SLAB_SIZE / 2,
    GRAIN = 8,
    STEP_BITS = 2, /* four classes for each doubling of the size */
    CLASS_COUNT = 48,
};

typedef struct {
    bool is_taken;
    uint32_t block_size; /* 0 if no block starts in it */
    bool *is_allocated;  /* for each small block */
} Slab;

typedef struct {
    Address start; /* set with the first slab */
    ARRAY(Slab) slabs;
    size_t first_free_slab; /* none before it is free */
    ARRAY(Address) free_blocks[CLASS_COUNT];
} Heap;

static void end_heap(void *state)
{
    Heap *heap = state;
    ARRAY_FOR_EACH (slab, &heap->slabs)
        free(slab->is_allocated);
    ARRAY_FREE(&heap->slabs);
    for (size_t class = 0; class < CLASS_COUNT; class ++)
        ARRAY_FREE(&heap->free_blocks[class]);
}

static const RuntimePart heap_part = {sizeof(Heap), end_heap};

/* Rounds the size up to that of its class. */
static size_t size_class(uint32_t *size)
{
    uint32_t last_grain = (*size - 1) / GRAIN;
    int shift = 31 - __builtin_clz(last_grain | 1 << STEP_BITS) - STEP_BITS;
    uint32_t step = last_grain >> shift;
    *size = ((step + 1) << shift) * GRAIN;
    return (shift << STEP_BITS) + step;
}

static Address slab_address(const Heap *heap, const Slab *slab)
{
    return heap->start + (slab - heap->slabs.items) * SLAB_SIZE;
}

/* The first run of so many free slabs, or NULL. */
static Slab *take_slabs(Runtime *runtime, Heap *heap, size_t count)
{
    while (heap->first_free_slab < heap->slabs.count &&
           heap->slabs.items[heap->first_free_slab].is_taken)
        heap->first_free_slab++;
    size_t first = heap->first_free_slab;
    for (size_t i = first; i < first + count && i < heap->slabs.count; i++)
        if (heap->slabs.items[i].is_taken)
            first = i + 1;
    heap->start = runtime->regions.heap;
    if (first + count > (runtime->regions.control - heap->start) / SLAB_SIZE)
        return NULL;
    if (first + count > heap->slabs.count &&
        !space_map(runtime, heap->start + first * SLAB_SIZE, count * SLAB_SIZE, VM_READ_WRITE))
        return NULL;
    while (heap->slabs.count < first + count)
        ARRAY_PUSH(&heap->slabs, (Slab){0});
    for (size_t i = first; i < first + count; i++)
        heap->slabs.items[i].is_taken = true;
    return &heap->slabs.items[first];
}

static Address allocate_large(Runtime *runtime, Heap *heap, uint32_t size)
{
    size_t count = ((size_t)size + SLAB_SIZE - 1) / SLAB_SIZE;
    Slab *slab = take_slabs(runtime, heap, count);
    if (!slab)
        return 0;
    slab->block_size = count * SLAB_SIZE;
    return slab_address(heap, slab);
}

static bool refill_class(Runtime *runtime, Heap *heap, size_t class, uint32_t size)
{
    Slab *slab = take_slabs(runtime, heap, 1);
    if (!slab)
        return false;
    slab->block_size = size;
    slab->is_allocated = memory_allocate(SLAB_SIZE / size + 1);
    for (uint32_t i = SLAB_SIZE / size; i-- > 0;)
        ARRAY_PUSH(&heap->free_blocks[class], slab_address(heap, slab) + i * size);
    return true;
}

static Slab *slab_of(const Heap *heap, Address address)
{
    size_t index = (address - heap->start) / SLAB_SIZE;
    return index < heap->slabs.count ? &heap->slabs.items[index] : NULL;
}

static bool *allocation_mark(const Slab *slab, Address block)
{
    return &slab->is_allocated[block % SLAB_SIZE / slab->block_size];
}

Address heap_allocate(Runtime *runtime, uint32_t size)
{
    Heap *heap = runtime_part(runtime, &heap_part);
    if (size > LARGEST_SMALL_BLOCK)
        return allocate_large(runtime, heap, size);
    size += !size;
    size_t class = size_class(&size);
    if (!heap->free_blocks[class].count && !refill_class(runtime, heap, class, size))
        return 0;
    Address block = heap->free_blocks[class].items[--heap->free_blocks[class].count];
    *allocation_mark(slab_of(heap, block), block) = true;
    return block;
}

/* The slab in which this allocated block starts, or NULL. */
static Slab *slab_of_block(const Heap *heap, Address block)
{
    Slab *slab = slab_of(heap, block);
    if (!slab || !slab->block_size || block % SLAB_SIZE % slab->block_size)
        return NULL;
    return !slab->is_allocated || *allocation_mark(slab, block) ? slab : NULL;
}

uint32_t heap_block_size(Runtime *runtime, Address block)
{
    const Slab *slab = slab_of_block(runtime_part(runtime, &heap_part), block);
    return slab ? slab->block_size : 0;
}

bool heap_free(Runtime *runtime, Address block)
{
    Heap *heap = runtime_part(runtime, &heap_part);
    Slab *slab = slab_of_block(heap, block);
    if (!slab)
        return false;
    if (slab->is_allocated) {
        *allocation_mark(slab, block) = false;
        size_t class = size_class(&slab->block_size);
        ARRAY_PUSH(&heap->free_blocks[class], block);
        return true;
    }
    memset(slab, 0, slab->block_size / SLAB_SIZE * sizeof *slab);
    if ((size_t)(slab - heap->slabs.items) < heap->first_free_slab)
        heap->first_free_slab = slab - heap->slabs.items;
    return true;
}
