/* Exchanges threaded code's `result` for the condition codes as native code stores them. */
#include "vm/native/crossing.h"

#include "vm/fast/exits.h"
#include "vm/fast/fast.h"
#include "vm/fast/translate.h"
#include "vm/fault.h"
#include "vm/frame.h"
#include "vm/marks.h"

/* Native code ignores the PSW's enables until a program first sets one. */
static bool meets_first_enables(Vm *vm)
{
    return UNLIKELY(vm->psl & PSW_ENABLES) && !vm_core(vm)->native.has_enables;
}

/* The threaded code for where native code has left, unless the run loop has something to decide. */
static const Op *continuation(Vm *vm)
{
    const Op *first = cache_find_quickly(vm, vm->registers[VM_PC]);
    Block *block = first ? cache_block_of(first) : NULL;
    if (!block || block->heat == REFUSED || vm_core(vm)->engine == VM_ENGINE_EAGER ||
        (block->heat >= HOT && credit_may_allow(vm_core(vm))))
        return NULL;
    block->heat += block->heat < HOT ? HEAT_OF_EXIT : 0;
    return first;
}

/* A stay that is too short to pay for crossing is not worth making. The block gets its code back
 * when a run next starts at it. */
static void note_stay(Block *block, int instructions)
{
    enum {
        BRIEF_STAY = 12,
        MOST_BRIEF_STAYS = 16
    };
    block->brief_stays = instructions < BRIEF_STAY ? block->brief_stays + 1 : 0;
    if (block->brief_stays == MOST_BRIEF_STAYS) {
        block->brief_stays = 0;
        block->native_code = NULL;
        block->ops[0].handler = block->own_handler;
    }
}

static HANDLER(enter_native_code)
{
    VmNativeState *native = &vm_core(vm)->native;
    Block *block = cache_block_of(op);
    if (meets_first_enables(vm)) {
        vm->registers[VM_PC] = block->pc;
        native->has_enables = true;
        marks_forget_code(vm);
        return RUN(fast_pause, op, vm, result, fuel);
    }
    int more = crossing_take_fuel(vm);
    Departure departure = crossing_enter(vm, block, result, fuel + more);
    bool may_go_on = departure.reason == REASON_LEFT && departure.fuel > more;
    const Op *next = may_go_on ? continuation(vm) : NULL;
    if (!next)
        return crossing_depart(vm, departure);
    note_stay(block, (int)(fuel + more - departure.fuel));
    vm->budget += more;
    GO_TO(next, vm, crossing_load_result(native), (int)departure.fuel - more);
}

FastExit crossing_depart(Vm *vm, Departure departure)
{
    VmNativeState *native = &vm_core(vm)->native;
    native->reason = departure.reason;
    if (departure.reason < REASON_LEFT)
        return (FastExit)departure.reason;
    if (departure.reason == REASON_TRAPPED) {
        vm_trap(vm, VM_TRAP_INTEGER_OVERFLOW);
        vm->exception.pc = vm_core(vm)->temporaries[0];
    }
    crossing_pause(vm, departure);
    return departure.reason == REASON_BAILED ? FAST_NEEDS_PLAIN : FAST_PAUSED;
}

void crossing_replace_block(Block *block, const void *code)
{
    if (!block->native_code)
        block->own_handler = block->ops[0].handler;
    block->native_code = code;
    block->ops[0].handler = enter_native_code;
}

/* An instruction that branches changes no enable. */
static HANDLER(go_on_natively)
{
    if (meets_first_enables(vm))
        TAIL_CALL RUN(fast_leave_after, op - 1, vm, result, fuel);
    crossing_store_result(&vm_core(vm)->native, result);
    return FAST_WENT_ON;
}

static HANDLER(branch_natively)
{
    (void)fuel;
    crossing_store_result(&vm_core(vm)->native, result);
    return FAST_BRANCHED;
}

const Op *crossing_translate(Vm *vm, uint32_t pc)
{
    return translate_alone(vm, pc, go_on_natively, branch_natively);
}

FastExit crossing_run_ops(Vm *vm, const Op *op, int fuel)
{
    vm_core(vm)->native.call_outs++;
    return RUN(op->handler, op, vm, crossing_load_result(&vm_core(vm)->native), fuel);
}
