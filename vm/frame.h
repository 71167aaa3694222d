/* The layout of an entry mask and a call frame. */
#pragma once

#include "vm/vm.h"

enum {
    ENTRY_REGISTERS = 0x0FFF,
    ENTRY_RESERVED = 0x3000,
    ENTRY_IV = 0x4000,
    ENTRY_DV = 0x8000,
    MASK_BELOW_SP = (1 << VM_SP) - 1,
};

/* A call frame, from the FP up. The saved registers follow it. */
enum {
    FRAME_HANDLER = 0,
    FRAME_STATUS = 4,
    FRAME_AP = 8,
    FRAME_FP = 12,
    FRAME_PC = 16,
    FRAME_SIZE = 20,
    /* With all the registers, the alignment and the count of arguments. */
    FRAME_LARGEST = FRAME_SIZE + 4 * VM_AP + 3 + 4,
};

/* The status longword: the PSW, and above it these. */
enum {
    STATUS_PSW = 0x00FF,
    STATUS_RESERVED = 0xFF00,
    STATUS_MASK_SHIFT = 16,
    STATUS_IS_CALLS = 1 << 29,
    STATUS_ALIGNMENT_SHIFT = 30,
    PSW_ENABLES = VM_PSL_IV | VM_PSL_FU | VM_PSL_DV,
};

/* For a call on an aligned stack, with no enables set. */
static inline uint32_t frame_status_of(uint32_t entry_mask, bool is_calls)
{
    return (entry_mask & ENTRY_REGISTERS) << STATUS_MASK_SHIFT | (is_calls ? STATUS_IS_CALLS : 0);
}
