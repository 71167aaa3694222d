/* The address space of a program. The image lies at its start, and $EXPREG extends it upwards. */
#pragma once

#include <stdint.h>

enum {
    LAYOUT_HEAP = 0x20000000,
    LAYOUT_CONTROL_REGION = 0x40000000,
    LAYOUT_CONTROL_END = 0x7B000000,   /* $EXPREG extends the control region downwards from here */
    LAYOUT_RESERVE_STACK = 0x7BE00000, /* for the handlers of a program whose stack is full */
    LAYOUT_RESERVE_STACK_END = 0x7BE10000,
    LAYOUT_STACK = 0x7BF00000, /* its pages are mapped as it grows */
    LAYOUT_STACK_END = 0x7FF00000,
    LAYOUT_TABLES = 0x7FF80000, /* of LINKAGE_DATA */
    LAYOUT_GATES = 0x7FFE0000,
    LAYOUT_GATES_END = 0x7FFF0000,
};

/* Where each region starts. One ends where the next starts, and the last at LAYOUT_CONTROL_END.
 * They lie as above, except inside a host program. */
typedef struct {
    uint32_t program, heap, control;
} Regions;
