/* How a Call starts and ends a nested run of the VM. It is inline for the sake of calls from a host
 * program; routines use callback.h. */
#pragma once

#include "runtime/core/execution.h"
#include "runtime/core/gates.h"
#include "runtime/core/state.h"
#include "vm/run.h"

enum {
    NESTING_MOST_DEPTH = 1000 /* each run takes some of the host's stack */
};

static inline void nesting_enter(Call *call, Address pc)
{
    Runtime *runtime = call->runtime;
    if (runtime->guest_depth == NESTING_MOST_DEPTH)
        runtime_abort(runtime, "calls back from the run-time system are nested more than %d deep",
                      NESTING_MOST_DEPTH);
    call->interrupted_pc = call->registers[VM_PC];
    call->registers[VM_PC] = pc;
    call->is_in_guest = true;
    runtime->guest_depth++;
}

static inline uint32_t nesting_leave(Call *call, Address stack)
{
    call->runtime->guest_depth--;
    call->is_in_guest = false;
    call->registers[VM_PC] = call->interrupted_pc;
    call->registers[VM_SP] = stack;
    return call->registers[0];
}

/* For a caller that has built the frame, or pushed the return address, itself: runs from `pc` until
 * the code returns to the gate of STUB_CALLS, and then sets SP to `stack`. */
static inline uint32_t nesting_run(Call *call, Address pc, Address stack)
{
    Runtime *runtime = call->runtime;
    nesting_enter(call, pc);
    VmStop stop = vm_run_towards(runtime->vm, STUB_CALLS + GATE_CALL_SIZE);
    if (stop != VM_STOP_NONE)
        execution_go_on(runtime, stop);
    else if (call->registers[VM_SP] > stack) /* the gate must abandon the calls that were skipped */
        execution_run(runtime);
    return nesting_leave(call, stack);
}
