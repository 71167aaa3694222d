/* Runs the routine of a call from the host, once its arguments are in the VAX's form. */
#pragma once

#include "host/library/crossing.h"
#include "host/library/memory.h"
#include "runtime/core/callback.h"
#include "runtime/core/gates.h"
#include "vm/frame.h"

enum {
    RETURN_GATE = STUB_CALLS + GATE_CALL_SIZE,
    FRAME_SPARE = 8, /* bytes after a frame, for whoever pushes it */
};

/* Pushes a frame as CALLG does, and makes it the current one. */
static inline void launch_push_frame(uint32_t *registers, Address handler, Address return_pc,
                                     unsigned saved)
{
    Address frame = memory_push(FRAME_LARGEST + FRAME_SPARE);
    uint32_t *fields = host_pointer(frame);
    fields[FRAME_HANDLER / 4] = handler;
    fields[FRAME_STATUS / 4] = frame_status_of(saved, false);
    fields[FRAME_AP / 4] = registers[VM_AP];
    fields[FRAME_FP / 4] = registers[VM_FP];
    fields[FRAME_PC / 4] = return_pc;
    for (fields += FRAME_SIZE / 4; saved; saved &= saved - 1)
        *fields++ = registers[__builtin_ctz(saved)];
    registers[VM_FP] = frame;
}

/* These return R0. `list` is on the VAX's stack, and starts with the count. */

static inline uint32_t launch_gate(Crossing *crossing, const uint32_t *list)
{
    Call *call = crossing->call;
    launch_push_frame(call->registers, 0, RETURN_GATE, 0);
    call->registers[VM_AP] = (uintptr_t)list;
    return call_gate_at(call, &crossing->entry->gate, crossing->stack);
}

/* The VM's own CALLG serves for a mask that enables traps, or is wrong. */
static inline uint32_t launch_procedure(Crossing *crossing, const uint32_t *list)
{
    Call *call = crossing->call;
    Address address = crossing->entry->address;
    unsigned mask = bytes_load16(host_pointer(address));
    if (__builtin_expect(mask > ENTRY_REGISTERS, false)) {
        Address *operands = host_pointer(memory_push(2 * sizeof(Address)));
        operands[0] = (uintptr_t)list;
        operands[1] = address;
        return call_guest_at(call, STUB_CALLG, crossing->stack);
    }
    launch_push_frame(call->registers, 0, RETURN_GATE, mask);
    call->registers[VM_AP] = (uintptr_t)list;
    program.vm->psl = VM_PSL_USER;
    return call_guest_at(call, address + sizeof(uint16_t), crossing->stack);
}

/* Any routine, with the shared floating numbers converted. `list` is NULL for a JSB routine. */
static inline void launch(Crossing *crossing, const uint32_t *list)
{
    floats_cross(true);
    if (!list) {
        *(Address *)host_pointer(memory_push(sizeof(Address))) = RETURN_GATE;
        call_guest_at(crossing->call, crossing->entry->address, crossing->stack);
    } else if (crossing->entry->gate.routine) {
        launch_gate(crossing, list);
    } else {
        launch_procedure(crossing, list);
    }
    floats_cross(false);
}
