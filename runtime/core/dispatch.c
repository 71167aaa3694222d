/* Each active routine has a Call on the host's stack, linked to the one outside it. A routine that
 * cannot go on is abandoned by a long jump to its Call, after the calls inside it have been ended.
 * So calls always end innermost first, and each one's deferred releases run exactly once. */
#include "runtime/core/dispatch.h"

#include <assert.h>

#include "runtime/core/callback.h"
#include "runtime/core/guest.h"

typedef enum {
    ENDED_NORMALLY,
    ENDED_BY_RETURN,
    ENDED_BY_BAD_ADDRESS,
    ENDED_BY_UNWIND,
} Ending;

static const Convention conventions[] = {
    {"SYS$", .is_service = true, .too_few_arguments = SS$_INSFARG, .no_memory = SS$_INSFMEM},
    {"STR$", false, true, STR$_WRONUMARG, STR$_ILLSTRCLA, STR$_INSVIRMEM},
    {"OTS$", false, true, OTS$_WRONUMARG, OTS$_INVSTRDES, OTS$_INSVIRMEM},
    {"MTH$", false, true, MTH$_WRONUMARG, OTS$_INVSTRDES, OTS$_INSVIRMEM},
    {"", false, false, LIB$_WRONUMARG, LIB$_INVSTRDES, LIB$_INSVIRMEM},
};

const Convention *dispatch_convention(const Routine *routine)
{
    const Convention *convention = conventions;
    while (strncmp(routine->name, convention->prefix, strlen(convention->prefix)) != 0)
        convention++;
    return convention;
}

/* Sets the fields one by one, since clearing the jump buffer would cost more than all the rest. */
static inline void begin(Call *call, Runtime *runtime, const Routine *routine,
                         const Convention *convention)
{
    call->runtime = runtime;
    call->routine = routine;
    call->registers = runtime->vm->registers;
    call->count = 0;
    call->convention = convention;
    call->deferred = NULL;
    call->outer = runtime->call;
    call->stack = call->registers[VM_SP];
    call->is_in_guest = false;
    runtime->call = call;
}

static inline void end(Call *call)
{
    assert(call == call->runtime->call);
    if (call->deferred)
        call_release_deferred(call);
    call->runtime->guest_depth -= call->is_in_guest;
    call->runtime->call = call->outer;
}

void dispatch_end_within(Call *call)
{
    while (call->runtime->call != call)
        end(call->runtime->call);
}

void dispatch_end_all(Runtime *runtime)
{
    while (runtime->call)
        end(runtime->call);
}

static _Noreturn void abandon(Call *call, Ending ending)
{
    dispatch_end_within(call);
    siglongjmp(call->abandon, ending);
}

void dispatch_return(Call *call)
{
    abandon(call, ENDED_BY_RETURN);
}

void dispatch_mistake(Call *call, VmsStatus status)
{
    if (call->convention->signals)
        call_stop(call, LONGWORDS(status));
    call_return(call, status);
}

void dispatch_bad_address(Call *call, Address address, size_t size, bool is_write)
{
    Vm *vm = call->runtime->vm;
    uint32_t good = vm_accessible_size(vm, address, size > UINT32_MAX ? UINT32_MAX : size,
                                       is_write ? VM_READ_WRITE : VM_READ_ONLY);
    vm->exception = (VmException){VM_FAULT_ACCESS, .parameter = address + good, is_write};
    call->status = SS$_ACCVIO;
    abandon(call, ENDED_BY_BAD_ADDRESS);
}

void dispatch_leave_unwound_calls(Runtime *runtime)
{
    Call *outermost = NULL;
    for (Call *call = runtime->call; call->outer; call = call->outer) {
        if (call->stack < call->registers[VM_SP])
            outermost = call;
        else if (call->is_in_guest)
            break;
    }
    if (outermost)
        abandon(outermost, ENDED_BY_UNWIND);
}

bool dispatch_internal(Runtime *runtime, void (*work)(Call *call, void *context), void *context)
{
    Call call;
    begin(&call, runtime, NULL, &conventions[0]);
    switch (sigsetjmp(call.abandon, false)) {
    case ENDED_NORMALLY:
        work(&call, context);
        break;
    case ENDED_BY_UNWIND:
        break;
    default:
        end(&call);
        return false;
    }
    end(&call);
    return true;
}

/* Reports too few arguments. The STR$ and MTH$ messages for that take FAO arguments. */
static _Noreturn void refuse_short_list(Call *call)
{
    VmsStatus status = call->convention->too_few_arguments;
    if (status == STR$_WRONUMARG)
        call_stop(call, LONGWORDS(status, 2, call->count,
                                  call_push_string(call, text_of(call->routine->name))));
    if (status == MTH$_WRONUMARG)
        call_stop(call,
                  LONGWORDS(status, 1, guest_long(call, call->registers[VM_FP] + SF$L_SAVE_PC)));
    dispatch_mistake(call, status);
}

static inline void find_arguments(Call *call, const Gate *gate)
{
    const Vm *vm = call->runtime->vm;
    Address list = call->registers[VM_AP];
    const uint8_t *bytes = vm_readable(vm, list, 1);
    if (!bytes || !vm_readable(vm, list, 4 + 4 * bytes[0]))
        dispatch_bad_address(call, list, 4 + 4 * UINT8_MAX, false);
    call->arguments = bytes;
    call->count = bytes[0];
    if (call->count < gate->fewest_arguments)
        refuse_short_list(call);
}

static Ending perform(Call *call, const Gate *gate)
{
    switch (sigsetjmp(call->abandon, false)) {
    case ENDED_NORMALLY:
        break;
    case ENDED_BY_BAD_ADDRESS:
        return call->convention->is_service ? ENDED_BY_RETURN : ENDED_BY_BAD_ADDRESS;
    case ENDED_BY_UNWIND:
        return ENDED_BY_UNWIND;
    default:
        return ENDED_BY_RETURN;
    }
    if (call->routine->linkage == LINKAGE_CALL)
        find_arguments(call, gate);
    RUNTIME_OBSERVE(call->runtime, before_call, call);
    call->status = call->routine->function(call);
    return ENDED_NORMALLY;
}

static bool is_service_failure(const Call *call)
{
    unsigned severity = call->status & STS$M_SEVERITY;
    return call->convention->is_service && !(call->status & STS$M_FAC_NO) &&
           (severity == STS$K_ERROR || severity == STS$K_SEVERE);
}

void dispatch_routine(Runtime *runtime, const Gate *gate)
{
    Call call;
    uint32_t *registers = runtime->vm->registers;
    Address after_gate = registers[VM_PC];
    begin(&call, runtime, gate->routine, gate->convention);
    Ending ending = perform(&call, gate);
    end(&call);
    if (ending == ENDED_BY_UNWIND)
        return;

    /* Pops what call_push left on the stack, unless the routine has changed the PC. */
    if (registers[VM_PC] == after_gate)
        registers[VM_SP] = call.stack;
    if (ending == ENDED_BY_BAD_ADDRESS) {
        registers[VM_PC] = after_gate - VM_GATE_SIZE;
        runtime->hooks->raise_exception(runtime);
        return;
    }
    registers[0] = call.status;
    RUNTIME_OBSERVE(runtime, after_call, &call);
    if (runtime->signals_failures && is_service_failure(&call))
        runtime->hooks->raise_service_failure(runtime, call.status);
}
