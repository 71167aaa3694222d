#include "host/library/control_blocks.h"

#include "host/interface/blocks.h"
#include "host/library/lists.h"
#include "host/library/memory.h"
#include "host/library/modules.h"

enum {
    MOST_BLOCKS = 2048 /* from one FAB or RAB; RMS itself reports a chain that loops */
};

typedef struct {
    Crossing *crossing;
    bool is_passing;
    unsigned blocks;
} Walk;

size_t control_blocks_watched;

static ARRAY(Address) watched;

static bool is_wanted(const HostBlock *layout, PointerTarget target)
{
    switch (target) {
    case POINTS_TO_XAB:
        return layout->name[0] == 'X';
    case POINTS_TO_NAM:
        return layout->name[0] == 'N';
    case POINTS_TO_FAB:
        return layout->code == FAB$C_BID;
    default:
        return true;
    }
}

/* NULL unless C has a block of this sort there. In memory that MACRO-32 code may have filled, only
 * the mark shows that a block has a tail. */
static const HostBlock *find_layout(Address address, PointerTarget target)
{
    const uint8_t *block = memory_readable(address, 1);
    const HostBlock *layout = block ? host_block_find(*block) : NULL;
    if (!layout || !is_wanted(layout, target))
        return NULL;
    size_t mark = host_block_mark_offset(layout);
    if (!memory_writable(address, mark + sizeof(uint32_t)))
        return NULL;
    return bytes_load32(block + mark) == BLOCK_MARK || modules_is_hosts(address) ? layout : NULL;
}

static void pass_items(const Walk *walk, const HostBlock *layout, uint8_t *field)
{
    if (layout->code == XAB$C_TRM)
        runtime_abort(program.runtime, "%s: the item list of a XABTRM from C is not supported",
                      walk->crossing->entry->line.name.start);
    bytes_store32(field, lists_items(walk->crossing, bytes_load32(field)));
}

static void update(Walk *walk, Address address, PointerTarget target)
{
    const HostBlock *layout = walk->blocks++ < MOST_BLOCKS ? find_layout(address, target) : NULL;
    if (!layout)
        return;
    uint8_t *block = host_pointer(address), *pointers = block + layout->tail;
    uint8_t *agreed = pointers + layout->pointer_count * sizeof(uint64_t);
    for (unsigned i = 0; i < layout->pointer_count; i++) {
        const BlockPointer *field = &layout->pointers[i];
        uint64_t pointer = bytes_load64(pointers + i * sizeof(uint64_t));
        Address was = bytes_load32(agreed + i * sizeof(Address));
        Address value = bytes_load32(block + field->offset);
        if (pointer != (uint64_t)(int32_t)was || field->target == POINTS_TO_ITEMS) {
            if (!fits_longword(pointer))
                program_refuse_address(walk->crossing->entry->line.name.start, text_of(field->name),
                                       pointer);
            value = (Address)pointer;
            bytes_store32(block + field->offset, value);
            bytes_store32(agreed + i * sizeof(Address), value);
        } else if (value != was) {
            bytes_store64(pointers + i * sizeof(uint64_t), (int32_t)value);
            bytes_store32(agreed + i * sizeof(Address), value);
        }
        if (field->target == POINTS_TO_BYTES || !value)
            continue;
        /* RMS uses no pointer of the FAB that a RAB names, but a MACRO-32 routine may. */
        if (field->target == POINTS_TO_ITEMS && walk->is_passing)
            pass_items(walk, layout, block + field->offset);
        else if (field->target == POINTS_TO_XAB || field->target == POINTS_TO_NAM ||
                 (field->target == POINTS_TO_FAB && !walk->crossing->entry->gate.routine))
            update(walk, value, field->target);
    }
}

void control_blocks_pass(Crossing *crossing, Address block)
{
    update(&(Walk){crossing, true}, block, POINTS_TO_BYTES);
    crossing->returns[crossing->return_count++] = (Return){RETURN_BLOCK, .host = block};
}

void control_blocks_update(Crossing *crossing, Address block)
{
    update(&(Walk){crossing}, block, POINTS_TO_BYTES);
}

void control_blocks_watch(Address rab)
{
    ARRAY_PUSH(&watched, rab);
    control_blocks_watched = watched.count;
}

void control_blocks_update_watched(Crossing *crossing)
{
    for (size_t i = watched.count; i-- > 0;) {
        const uint8_t *rab = memory_readable(watched.items[i], RAB$C_BLN);
        control_blocks_update(crossing, watched.items[i]);
        if (!rab || rab[RAB$B_BID] != RAB$C_BID || bytes_load32(rab + RAB$L_STS))
            watched.items[i] = watched.items[--watched.count];
    }
    control_blocks_watched = watched.count;
}
