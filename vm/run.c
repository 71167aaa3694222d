/* The run loop: chooses among the tiers, and turns what happens on them into stops. */
#include "vm/run.h"

#include <string.h>

#include "vm/core.h"
#include "vm/fast/fast.h"
#include "vm/fault.h"
#include "vm/native/native.h"
#include "vm/plain/plain.h"

static VmStop take_pending(VmCore *core)
{
    VmStop stop = core->pending;
    core->pending = VM_STOP_NONE;
    return stop;
}

static VmStop step_plainly(Vm *vm, sigjmp_buf *escape)
{
    VmCore *core = vm_core(vm);
    if (!vm->budget)
        return VM_STOP_BUDGET;
    core->is_at_breakpoint = false;
    if (vm->psl & VM_PSL_TP) {
        vm->psl &= ~VM_PSL_TP;
        vm->exception = (VmException){.kind = VM_FAULT_TRACE, .pc = vm->registers[VM_PC]};
        return VM_STOP_EXCEPTION;
    }
    vm->budget--;
    core->escape = escape;
    core->caller.op = NULL;
    memcpy(core->registers_before, vm->registers, sizeof vm->registers);
    core->psl_before = vm->psl;
    if (vm->psl & VM_PSL_T)
        vm->psl |= VM_PSL_TP;

    unsigned gate;
    if (vm_gate_at(vm, vm->registers[VM_PC], &gate)) {
        vm->registers[VM_PC] += VM_GATE_SIZE;
        if (!core->gate_hook(vm, gate))
            core->pending = VM_STOP_REQUESTED;
    } else {
        plain_execute(vm);
    }
    return take_pending(core);
}

static bool stops_at_breakpoint(VmCore *core)
{
    uint32_t pc = core->vm.registers[VM_PC];
    if (!core->breakpoints.count || !vm_has_breakpoint(&core->vm, pc) ||
        (core->is_at_breakpoint && core->breakpoint_reported == pc))
        return false;
    core->is_at_breakpoint = true;
    core->breakpoint_reported = pc;
    return true;
}

/* `end` is where the run is expected to pause, or NULL. */
static inline FastExit run_fast(Vm *vm, const uint32_t *end)
{
    const VmCore *core = vm_core(vm);
    if (core->engine == VM_ENGINE_PLAIN || core->is_at_breakpoint || !fast_can_run(vm))
        return FAST_NEEDS_PLAIN;
    if (core->engine == VM_ENGINE_THREADED)
        return fast_run(vm);
    return end ? native_run_towards(vm, *end) : native_run(vm);
}

static VmStop run_until_stopped(Vm *vm, sigjmp_buf *escape)
{
    VmCore *core = vm_core(vm);
    VmStop stop = take_pending(core);
    while (stop == VM_STOP_NONE) {
        if (vm->interrupt) {
            vm->interrupt = 0;
            return VM_STOP_INTERRUPT;
        }
        core->escape = escape;
        if (run_fast(vm, NULL) == FAST_PAUSED)
            stop = take_pending(core);
        else
            stop = stops_at_breakpoint(core) ? VM_STOP_BREAKPOINT : step_plainly(vm, escape);
    }
    return stop;
}

static VmStop finish_fault(Vm *vm)
{
    VmCore *core = vm_core(vm);
    if (core->caller.op) {
        fast_finish_fault(vm);
    } else {
        memcpy(vm->registers, core->registers_before, sizeof vm->registers);
        vm->psl = core->psl_before;
    }
    core->pending = VM_STOP_NONE;
    return VM_STOP_EXCEPTION;
}

static VmStop catch_faults(Vm *vm, VmStop run(Vm *vm, sigjmp_buf *escape))
{
    sigjmp_buf escape;
    if (sigsetjmp(escape, 0))
        return finish_fault(vm);
    return run(vm, &escape);
}

VmStop vm_run_towards(Vm *vm, uint32_t end)
{
    sigjmp_buf escape;
    if (sigsetjmp(escape, 0))
        return finish_fault(vm);
    VmCore *core = vm_core(vm);
    core->escape = &escape;
    if (!core->pending && !vm->interrupt && run_fast(vm, &end) == FAST_PAUSED && !core->pending &&
        !vm->interrupt && vm->registers[VM_PC] == end)
        return VM_STOP_NONE;
    return run_until_stopped(vm, &escape);
}

VmStop vm_run(Vm *vm)
{
    return catch_faults(vm, run_until_stopped);
}

VmStop vm_step(Vm *vm)
{
    return catch_faults(vm, step_plainly);
}
