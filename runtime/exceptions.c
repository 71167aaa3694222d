#include "runtime/exceptions.h"

#include "runtime/conditions/conditions.h"
#include "runtime/core/callback.h"
#include "runtime/core/space.h"
#include "runtime/core/state.h"
#include "runtime/images/binding.h"
#include "runtime/text/hints.h"

enum {
    REASON_LENGTH_VIOLATION = 1,
    REASON_WRITE = 4,
};

static const VmsStatus conditions[] = {
    [VM_FAULT_RESERVED_OPCODE] = SS$_OPCDEC,
    [VM_FAULT_PRIVILEGED] = SS$_OPCDEC,
    [VM_FAULT_CUSTOMER_OPCODE] = SS$_OPCCUS,
    [VM_FAULT_RESERVED_OPERAND] = SS$_ROPRAND,
    [VM_FAULT_RESERVED_MODE] = SS$_RADRMOD,
    [VM_FAULT_BREAKPOINT] = SS$_BREAK,
    [VM_FAULT_TRACE] = SS$_TBIT,
    [VM_FAULT_FLOAT_OVERFLOW] = SS$_FLTOVF_F,
    [VM_FAULT_FLOAT_DIVIDE] = SS$_FLTDIV_F,
    [VM_FAULT_FLOAT_UNDERFLOW] = SS$_FLTUND_F,
    [VM_TRAP_INTEGER_OVERFLOW] = SS$_INTOVF,
    [VM_TRAP_INTEGER_DIVIDE] = SS$_INTDIV,
    [VM_TRAP_DECIMAL_OVERFLOW] = SS$_DECOVF,
    [VM_TRAP_DECIMAL_DIVIDE] = SS$_FLTDIV,
    [VM_TRAP_SUBSCRIPT] = SS$_SUBRNG,
    [VM_TRAP_CHMS] = SS$_CMODSUPR,
    [VM_TRAP_CHMU] = SS$_CMODUSER,
};

/* An address beyond the ends of the regions is a length violation. */
static uint32_t reason_mask(Runtime *runtime, const VmException *exception)
{
    Address address = exception->parameter;
    bool is_beyond =
        vm_protection(runtime->vm, address) == VM_UNMAPPED && address >= space_program_end(runtime);
    return (is_beyond ? REASON_LENGTH_VIOLATION : 0) | (exception->is_write ? REASON_WRITE : 0);
}

static void raise_access_violation(Runtime *runtime, const VmException *exception)
{
    hint_at_exception(runtime);
    binding_check_address(runtime, exception->parameter);
    condition_raise(runtime, SIGNAL_IS_FAULT,
                    LONGWORDS(SS$_ACCVIO, reason_mask(runtime, exception), exception->parameter));
}

void exception_raise(Runtime *runtime)
{
    Vm *vm = runtime->vm;
    VmException exception = vm->exception;
    VmsStatus condition = conditions[exception.kind];
    switch (exception.kind) {
    case VM_FAULT_ACCESS:
        raise_access_violation(runtime, &exception);
        break;
    case VM_TRAP_CHMK:
    case VM_TRAP_CHME:
        runtime_note(runtime, "%s is not supported: call system services by name",
                     exception.kind == VM_TRAP_CHMK ? "CHMK" : "CHME");
        vm->registers[0] = SS$_ILLSER;
        break;
    case VM_TRAP_CHMS:
    case VM_TRAP_CHMU:
        condition_raise(runtime, 0, LONGWORDS(condition, exception.parameter));
        break;
    default:
        condition_raise(runtime, exception.kind < VM_TRAP_INTEGER_OVERFLOW ? SIGNAL_IS_FAULT : 0,
                        LONGWORDS(condition));
        break;
    }
}
