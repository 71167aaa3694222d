/* The ways into and out of the fast path, where its state is exchanged for the Vm's. */
#include "vm/fast/exits.h"

#include "vm/fast/fast.h"
#include "vm/fast/translate.h"
#include "vm/fault.h"
#include "vm/marks.h"

enum {
/* A compiler that is not optimising leaves tail calls as calls, and then the fuel is what bounds
 * the host's stack. */
#if __has_attribute(musttail) || defined __OPTIMIZE__
    FUEL_PER_RUN = FAST_MOST_FUEL,
#else
    FUEL_PER_RUN = 64,
#endif
    /* After so many instructions in bytes that were overwritten, those are trusted again, since
     * they may have settled. The wait doubles each time. */
    FIRST_UNSTABLE_STEPS = 100000,
    STEPS_PER_OVERWRITE = 200, /* as long as finding each of them out again would take */
    MOST_DOUBLINGS = 10,
};

_Static_assert(FUEL_PER_RUN < (int)COST_UNLINKED, "an unlinked branch must exhaust the fuel");

static int take_fuel(Vm *vm)
{
    uint64_t spare = vm->budget - BLOCK_MOST_INSTRUCTIONS;
    int fuel = spare < FUEL_PER_RUN ? (int)spare : FUEL_PER_RUN;
    vm->budget -= fuel;
    return fuel;
}

SPECIALISED void leave(Vm *vm, uint32_t pc, int64_t result, int fuel)
{
    vm->registers[VM_PC] = pc;
    vm->psl = conditions_psl(vm, result);
    vm->budget += fuel;
}

HANDLER(fast_leave_after)
{
    if (vm_core(vm)->pending == VM_STOP_EXCEPTION)
        vm->exception.pc = op_pc(op);
    leave(vm, op->next_pc, result, fuel - op->completed - 1);
    return FAST_PAUSED;
}

FastExit fast_run(Vm *vm)
{
    return fast_run_from(vm, translate_block_at(vm, vm->registers[VM_PC]));
}

FastExit fast_run_from(Vm *vm, const Op *op)
{
    vm_core(vm)->cache.is_stale = false;
    return RUN(op->handler, op, vm, conditions_from_psl(vm), take_fuel(vm));
}

HANDLER(fast_pause)
{
    leave(vm, vm->registers[VM_PC], result, fuel);
    return FAST_PAUSED;
}

HANDLER(fast_bail)
{
    /* All that the instruction can have changed so far is the registers of prepared operands. */
    for (const Op *earlier = op; earlier->is_continued; earlier--)
        *fast_register(vm, earlier[-1].operands[0].base) -= earlier[-1].operands[0].step;
    leave(vm, op_pc(op), result, fuel - op->completed);
    return FAST_NEEDS_PLAIN;
}

HANDLER(fast_unstable)
{
    FastExit exit = RUN(fast_bail, op, vm, result, fuel);
    VmCore *core = vm_core(vm);
    if (++core->unstable_steps >> core->unstable_trials >=
        FIRST_UNSTABLE_STEPS + STEPS_PER_OVERWRITE * core->overwrites) {
        core->unstable_steps = core->overwrites = 0;
        core->unstable_trials += core->unstable_trials < MOST_DOUBLINGS;
        marks_forget_unstable(vm);
        marks_forget_code(vm);
    }
    return exit;
}

HANDLER(fast_overflow)
{
    vm_trap(vm, VM_TRAP_INTEGER_OVERFLOW);
    return RUN(fast_leave_after, op, vm, result, fuel);
}

HANDLER(fast_branch_slowly)
{
    leave(vm, op->target_pc, result, op->target ? fuel : fuel + COST_UNLINKED);
    if (op->target)
        return FAST_PAUSED;

    const Op *target = translate_block_at(vm, op->target_pc);
    if (!vm_core(vm)->cache.is_stale) {
        Op *branch = (Op *)op;
        branch->target = target;
        branch->cost -= COST_UNLINKED;
    }
    return FAST_PAUSED;
}

HANDLER(fast_jump)
{
    GO_TO_TARGET(op, vm, result, fuel);
}

/* The gate's hook may change any state, forget this op, and call vm_run. */
HANDLER(fast_gate)
{
    VmCore *core = vm_core(vm);
    sigjmp_buf *escape = core->escape;
    uint32_t generation = core->cache.generation, next_pc = op->next_pc;
    int unspent = fuel - op->completed - 1;

    leave(vm, next_pc, result, unspent);
    if (!core->gate_hook(vm, op->operands[0].value))
        core->pending = VM_STOP_REQUESTED;
    core->escape = escape;

    if (UNLIKELY(core->pending || vm->interrupt || generation != core->cache.generation ||
                 vm->registers[VM_PC] != next_pc || !conditions_fit_fast_path(vm->psl) ||
                 vm->budget < (uint64_t)(unspent > 0 ? unspent : 0) + BLOCK_MOST_INSTRUCTIONS))
        return FAST_PAUSED;
    vm->budget -= unspent;
    GO_TO(op + 1, vm, conditions_from_psl(vm), fuel);
}
