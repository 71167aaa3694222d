#include "host/library/promotion.h"

#include "host/interface/blocks.h"
#include "host/library/control_blocks.h"
#include "host/library/memory.h"
#include "runtime/core/heap.h"

/* The FAB that has moved last, for the RAB that points to it. */
static Address old_fab, new_fab;

/* The block's new address, or the old one if it is not a block of the heap that lacks a tail. */
static Address move_block(Address old)
{
    uint32_t size = heap_block_size(program.runtime, old);
    const uint8_t *bytes = host_pointer(old);
    const HostBlock *layout = size ? host_block_find(bytes[0]) : NULL;
    if (!layout || bytes[1] > size || bytes[1] > layout->tail)
        return old;
    size_t mark = host_block_mark_offset(layout);
    if (size > mark + sizeof(uint32_t) && bytes_load32(bytes + mark) == BLOCK_MARK)
        return old;
    Address moved = heap_allocate(program.runtime, mark + sizeof(uint64_t));
    if (!moved)
        runtime_abort(program.runtime, "there is no memory for a %s", layout->name);
    uint8_t *block = memset(host_pointer(moved), 0, mark + sizeof(uint64_t));
    memcpy(block, bytes, bytes[1]);
    bytes_store32(block + mark, BLOCK_MARK);
    heap_free(program.runtime, old);

    if (layout->code == FAB$C_BID) {
        old_fab = old;
        new_fab = moved;
    }
    for (const BlockPointer *field = layout->pointers;
         field < layout->pointers + layout->pointer_count; field++) {
        Address target = bytes_load32(block + field->offset);
        if (field->target == POINTS_TO_FAB && target == old_fab)
            bytes_store32(block + field->offset, new_fab);
        else if (field->target == POINTS_TO_XAB || field->target == POINTS_TO_NAM)
            bytes_store32(block + field->offset, move_block(target));
    }
    return moved;
}

void promotion_replace(Crossing *crossing, Address pointer)
{
    uint8_t *field = memory_writable(pointer, sizeof(Address));
    if (!field)
        return;
    bytes_store32(field, move_block(bytes_load32(field)));
    control_blocks_update(crossing, bytes_load32(field));
}
