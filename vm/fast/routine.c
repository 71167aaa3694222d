/* Runs an instruction that has no handler by calling its routine on the plain path.
 *
 * A routine that faults has changed no register, so none need be saved. It reads no condition code
 * but C, and either sets all four or leaves them alone. */
#include "vm/fast/exits.h"
#include "vm/fast/fast.h"
#include "vm/plain/operands.h"

/* No routine sets both N and Z. If both are still set afterwards, it changed no condition code. */
enum {
    UNTOUCHED = VM_PSL_N | VM_PSL_Z
};

HANDLER(fast_routine)
{
    VmCore *core = vm_core(vm);
    core->caller = (VmCaller){op, result, fuel};
    vm->psl = (vm->psl & ~VM_PSL_CONDITIONS) | UNTOUCHED | core->native.carry;
    op->call.routine(vm, op->call.instruction);

    op = core->caller.op;
    result = UNLIKELY(!(~vm->psl & UNTOUCHED)) ? core->caller.result : conditions_from_psl(vm);
    if (UNLIKELY(core->pending || core->cache.is_stale))
        TAIL_CALL RUN(fast_leave_after, op, vm, result, core->caller.fuel);
    GO_TO(op + 1, vm, result, core->caller.fuel);
}

HANDLER(fast_modifying_routine)
{
    const RoutineCall *call = &op->call;
    vm_core(vm)->caller = (VmCaller){op, result, fuel};
    const uint8_t *bytes = plain_destination(vm, call->modified, call->modified_size);
    call->modified->octa = plain_load(bytes, call->modified_size);
    TAIL_CALL RUN(fast_routine, op, vm, result, fuel);
}

void fast_finish_fault(Vm *vm)
{
    const VmCaller *caller = &vm_core(vm)->caller;
    RUN(fast_bail, caller->op, vm, caller->result, caller->fuel - 1);
    vm->exception.pc = vm->registers[VM_PC];
}
