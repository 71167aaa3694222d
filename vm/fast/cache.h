/* The translated blocks, found by guest address. The cache has a fixed size: when it is full, or
 * when anything that a block relies on changes, all of it is forgotten at once. */
#pragma once

#include "vax/numbers/wide.h"
#include "vm/fast/decode.h"
#include "vm/fast/op.h"

enum {
    CACHE_BUCKETS = 1 << 16,
    CACHE_DATA_SIZE = 4 << 20,
    CACHE_CALLS = 1 << 11,
};

/* Straight-line code with one entry and an exit at each branch. */
typedef struct {
    uint32_t pc;
    uint32_t next; /* in the same bucket */
    uint32_t size; /* in bytes, with the ops */
    /* For the native tier. */
    int heat;
    int brief_stays; /* in its native code, in a row */
    const void *native_code;
    Handler *own_handler; /* of the first op, while that enters native code instead */
    _Alignas(sizeof(Op)) Op ops[];
} Block;

/* The layout of VmSpace.code_cache. A block is named by its offset from the Vm; zero is none. */
typedef struct {
    const struct Recipe *recipes[OPCODE_INDEX_COUNT]; /* the first for each opcode */
    const Op *calls[CACHE_CALLS];                     /* the last made at each depth of the stack */
    uint32_t buckets[CACHE_BUCKETS];
    _Alignas(Uint128) uint8_t data[CACHE_DATA_SIZE];
    _Alignas(sizeof(Op)) uint8_t blocks[];
} Cache;

static inline Cache *cache_of(Vm *vm)
{
    return (Cache *)vm_space(vm)->code_cache;
}

static inline Block *cache_block(Vm *vm, uint32_t offset)
{
    return (Block *)((uint8_t *)vm + offset);
}

static inline Block *cache_block_of(const Op *first)
{
    return (Block *)((uint8_t *)first - offsetof(Block, ops));
}

/* Looks only at the head of the bucket, where cache_find leaves what it finds. */
static inline const Op *cache_find_quickly(Vm *vm, uint32_t pc)
{
    uint32_t offset = cache_of(vm)->buckets[pc % CACHE_BUCKETS];
    return offset && cache_block(vm, offset)->pc == pc ? cache_block(vm, offset)->ops : NULL;
}

const Op *cache_find(Vm *vm, uint32_t pc);

static inline const Op **cache_call_at(Vm *vm, uint32_t stack_address)
{
    return &cache_of(vm)->calls[stack_address / sizeof(uint32_t) % CACHE_CALLS];
}

/* Predicts that a return goes on after the call that was made at the same depth. */
static inline const Op *cache_find_return(Vm *vm, uint32_t stack_address, uint32_t pc)
{
    const Op *call = *cache_call_at(vm, stack_address);
    return __builtin_expect(call && call->next_pc == pc, true) ? call + 1
                                                               : cache_find_quickly(vm, pc);
}

/* Gives room for the largest block there can be, emptying the cache if it must. */
Block *cache_begin_block(Vm *vm, uint32_t pc);
void cache_end_block(Vm *vm, Block *block, const Op *end);

/* The same for a block that is not to be found by its address. */
void cache_end_hidden_block(Vm *vm, Block *block, const Op *end);

/* Copies a constant or a PlainInstruction for the block being made, and gives the copy. */
void *cache_add_data(Vm *vm, const void *bytes, size_t size);

/* Only through marks_forget_code. The ops that a handler is running may be overwritten from now on,
 * so it looks at VmCacheUse after any call that can lead here. */
void cache_empty(Vm *vm);
