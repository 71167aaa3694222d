/* RMS control blocks as C has them, with pointers of 8 bytes.
 *
 * A C block starts with the VAX block, byte for byte, so RMS and MACRO-32 work on it in place. Its
 * pointer fields have no names there. They are declared in a tail that follows:
 *
 *     void *pointers[count];
 *     uint32_t agreed[count];   each pointer as it was when last copied, either way
 *     uint32_t mark;            BLOCK_MARK, if the block was copied from cc$rms_fab or its kin
 *
 * Blocks that programs cast to one another have their tails at one offset. Compiled programs depend
 * on all of this, so a released row never changes. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    BLOCK_MARK = 0x43324D21,
    RAB_TAIL = 144,
    RAB_POINTERS = 6,
};

typedef enum {
    POINTS_TO_BYTES,
    POINTS_TO_XAB,
    POINTS_TO_NAM,
    POINTS_TO_FAB,
    POINTS_TO_ITEMS,
} PointerTarget;

typedef struct {
    const char *name;
    uint8_t offset; /* of the longword */
    PointerTarget target;
} BlockPointer;

typedef struct {
    const char *name;
    uint8_t code, length; /* the first two bytes */
    uint16_t tail;
    uint8_t pointer_count;
    const BlockPointer *pointers;
} HostBlock;

extern const HostBlock host_blocks[];
extern const size_t host_block_count;

/* By a block's first byte; a RAB64 counts as a RAB. NULL if it is no control block. */
const HostBlock *host_block_find(uint8_t code);

static inline size_t host_block_mark_offset(const HostBlock *block)
{
    return block->tail + block->pointer_count * (sizeof(uint64_t) + sizeof(uint32_t));
}
