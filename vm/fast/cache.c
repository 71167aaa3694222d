/* Stores and finds translated blocks. */
#include "vm/fast/cache.h"

#include <string.h>

#include "vm/marks.h"
#include "vm/plain/plain.h"

enum {
    /* An operand may take an op for its pointer, one for its address and one for its value. */
    INSTRUCTION_MOST_OPS = 3 * OPCODE_MOST_OPERANDS + 1,
    BLOCK_MOST_OPS = BLOCK_MOST_INSTRUCTIONS * INSTRUCTION_MOST_OPS + BLOCK_MOST_CASES + 1,
    BLOCK_MOST_DATA = BLOCK_MOST_INSTRUCTIONS * sizeof(PlainInstruction),
    BLOCK_MOST_BYTES = sizeof(Block) + BLOCK_MOST_OPS * sizeof(Op),
    BLOCKS_SIZE = VM_CODE_CACHE_SIZE - sizeof(Cache),
};

static uint32_t offset_of(Vm *vm, const void *part)
{
    return (const uint8_t *)part - (uint8_t *)vm;
}

static uint32_t *bucket_of(Vm *vm, uint32_t pc)
{
    return &cache_of(vm)->buckets[pc % CACHE_BUCKETS];
}

static void put_first(Vm *vm, Block *block)
{
    block->next = *bucket_of(vm, block->pc);
    *bucket_of(vm, block->pc) = offset_of(vm, block);
}

const Op *cache_find(Vm *vm, uint32_t pc)
{
    for (uint32_t *link = bucket_of(vm, pc); *link; link = &cache_block(vm, *link)->next) {
        Block *block = cache_block(vm, *link);
        if (block->pc == pc) {
            if (link != bucket_of(vm, pc)) {
                *link = block->next;
                put_first(vm, block);
            }
            return block->ops;
        }
    }
    return NULL;
}

Block *cache_begin_block(Vm *vm, uint32_t pc)
{
    VmCacheUse *use = &vm_core(vm)->cache;
    if (use->block_bytes + BLOCK_MOST_BYTES > BLOCKS_SIZE ||
        use->data_bytes + BLOCK_MOST_DATA > CACHE_DATA_SIZE)
        marks_forget_code(vm);
    Block *block = (Block *)(cache_of(vm)->blocks + use->block_bytes);
    *block = (Block){pc};
    return block;
}

void cache_end_hidden_block(Vm *vm, Block *block, const Op *end)
{
    block->size = offset_of(vm, end) - offset_of(vm, block);
    vm_core(vm)->cache.block_bytes += block->size;
}

void cache_end_block(Vm *vm, Block *block, const Op *end)
{
    cache_end_hidden_block(vm, block, end);
    put_first(vm, block);
}

void *cache_add_data(Vm *vm, const void *bytes, size_t size)
{
    uint32_t *used = &vm_core(vm)->cache.data_bytes;
    void *copy = memcpy(cache_of(vm)->data + *used, bytes, size);
    *used += size + -size % _Alignof(Uint128);
    return copy;
}

void cache_empty(Vm *vm)
{
    VmCacheUse *use = &vm_core(vm)->cache;
    for (uint32_t at = 0; at < use->block_bytes;) {
        const Block *block = (Block *)(cache_of(vm)->blocks + at);
        *bucket_of(vm, block->pc) = 0;
        at += block->size;
    }
    if (use->block_bytes)
        memset(cache_of(vm)->calls, 0, sizeof cache_of(vm)->calls);
    *use = (VmCacheUse){.generation = use->generation + 1, .is_stale = true};
}
