/* Runs the routine of a call from the host, once its arguments are in the VAX's form. */
#pragma once

#include "host/library/crossing.h"
#include "host/library/memory.h"
#include "runtime/core/callback.h"
#include "runtime/core/gates.h"
#include "runtime/core/nesting.h"
#include "vm/frame.h"

enum {
    RETURN_GATE = STUB_CALLS + GATE_CALL_SIZE,
    FRAME_SPARE = 8, /* bytes after a frame, for whoever pushes it */
    FRAME_ROOM = (FRAME_LARGEST + FRAME_SPARE + 15) & ~15,
};

/* Writes a frame as CALLG does, and makes it the current one. */
static inline void launch_fill_frame(uint32_t *registers, Address frame, Address handler,
                                     Address return_pc, unsigned saved)
{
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

static inline void launch_push_frame(uint32_t *registers, Address handler, Address return_pc,
                                     unsigned saved)
{
    launch_fill_frame(registers, memory_push(FRAME_ROOM), handler, return_pc, saved);
}

/* These return R0. `list` is on the VAX's stack, and starts with the count. */

static inline uint32_t launch_gate(Crossing *crossing, const uint32_t *list)
{
    Call *call = crossing->call;
    launch_push_frame(call->registers, 0, RETURN_GATE, 0);
    call->registers[VM_AP] = (uintptr_t)list;
    return call_gate_at(call, &crossing->entry->gate, crossing->stack);
}

/* `frame` is FRAME_ROOM at the top of the stack. The VM's own CALLG serves for a mask that enables
 * traps, or is wrong. */
static inline __attribute__((always_inline)) uint32_t
launch_procedure_in(Crossing *crossing, const uint32_t *list, Address frame)
{
    Call *call = crossing->call;
    Vm *vm = program.vm;
    Address address = crossing->entry->address;
    unsigned mask = bytes_load16(host_pointer(address));
    Address pc = address + sizeof(uint16_t);
    if (__builtin_expect(mask > ENTRY_REGISTERS, false)) {
        Address *operands = host_pointer(frame);
        operands[0] = (uintptr_t)list;
        operands[1] = address;
        pc = STUB_CALLG;
    } else {
        launch_fill_frame(vm->registers, frame, 0, RETURN_GATE, mask);
        vm->registers[VM_AP] = (uintptr_t)list;
        vm->psl = VM_PSL_USER;
    }
    return nesting_run(call, pc, crossing->stack);
}

static inline uint32_t launch_procedure(Crossing *crossing, const uint32_t *list)
{
    return launch_procedure_in(crossing, list, memory_push(FRAME_ROOM));
}

/* Any routine, with the shared floating numbers converted. `list` is NULL for a JSB routine. */
static inline void launch(Crossing *crossing, const uint32_t *list)
{
    floats_cross(true);
    if (!list) {
        *(Address *)host_pointer(memory_push(sizeof(Address))) = RETURN_GATE;
        nesting_run(crossing->call, crossing->entry->address, crossing->stack);
    } else if (crossing->entry->gate.routine) {
        launch_gate(crossing, list);
    } else {
        launch_procedure(crossing, list);
    }
    floats_cross(false);
}
