/* The routines through which a program signals and handles conditions. */
#include "runtime/conditions/conditions.h"
#include "runtime/core/frames.h"
#include "runtime/core/gates.h"
#include "runtime/core/guest.h"
#include "runtime/core/state.h"

static VmsStatus made_severe(VmsStatus condition)
{
    return (condition & ~STS$M_SEVERITY) | STS$K_SEVERE;
}

static Frame own_frame(Call *call)
{
    Frame frame;
    guest_readable(call, call->registers[VM_FP], SF$L_SAVE_REGS);
    frame_read(call->runtime->vm, call->registers[VM_FP], &frame);
    return frame;
}

/* Removes the routine's own frame first, so that the signal comes from its caller. */
static VmsStatus lib_signal(Call *call)
{
    SignalFlags flags = call->routine->variant;
    uint32_t arguments[SIGNAL_MOST_ARGUMENTS] = {0};
    for (unsigned i = 0; i < call->count; i++)
        arguments[i] = call_argument(call, i + 1);
    if (flags & SIGNAL_IS_STOP)
        arguments[0] = made_severe(arguments[0]);
    Frame frame = own_frame(call);
    frame_return(call->runtime->vm, &frame);
    condition_raise(call->runtime, flags, call->count, arguments);
    return call->registers[0];
}

/* LIB$REVERT has no argument, so it establishes 0. */
static VmsStatus lib_establish(Call *call)
{
    Address handler = own_frame(call).caller + SF$A_HANDLER;
    Address previous = guest_long(call, handler);
    guest_set_long(call, handler, call->routine->variant ? call_argument(call, 1) : 0);
    return previous;
}

static bool is_same_condition(VmsStatus a, VmsStatus b)
{
    bool is_specific = a & b & STS$M_FAC_SP;
    return !((a ^ b) & (is_specific ? STS$M_COND_ID : STS$M_MSG_NO));
}

static VmsStatus lib_match_cond(Call *call)
{
    VmsStatus condition = guest_long(call, call_argument(call, 1));
    for (unsigned position = 2; position <= call->count; position++)
        if (is_same_condition(condition, guest_long(call, call_argument(call, position))))
            return position - 1;
    return 0;
}

static VmsStatus lib_sig_to_ret(Call *call)
{
    VmsStatus condition = guest_long(call, call_argument(call, 1) + CHF$L_SIG_NAME);
    if (is_same_condition(condition, SS$_UNWIND) && !(condition & STS$M_FAC_NO))
        return SS$_NORMAL;
    guest_set_long(call, call_argument(call, 2) + CHF$L_MCH_SAVR0, condition);
    return condition_request_unwind(call, NULL, 0);
}

static VmsStatus lib_sig_to_stop(Call *call)
{
    Address name = call_argument(call, 1) + CHF$L_SIG_NAME;
    VmsStatus condition = guest_long(call, name);
    if (condition == SS$_UNWIND)
        return LIB$_INVARG;
    guest_set_long(call, name, made_severe(condition));
    condition_forbid_continuing(call);
    /* If it was established as the handler it resignals, since a stop cannot be continued. */
    return own_frame(call).return_pc == STUB_HANDLER_RETURN ? SS$_RESIGNAL : SS$_NORMAL;
}

static VmsStatus sys_unwind(Call *call)
{
    Address depth_address = call_argument(call, 1);
    int32_t depth = (int32_t)guest_long_or(call, depth_address, 0);
    return condition_request_unwind(call, depth_address ? &depth : NULL, call_argument(call, 2));
}

static VmsStatus sys_setexv(Call *call)
{
    uint32_t number = call_argument(call, 1);
    if (number >= VECTOR_COUNT)
        return SS$_BADPARAM;
    Address *vector = condition_vector(call->runtime, number);
    guest_set_optional_long(call, call_argument(call, 4), *vector);
    *vector = call_argument(call, 2);
    return SS$_NORMAL;
}

static VmsStatus sys_setsfm(Call *call)
{
    bool was_set = call->runtime->signals_failures;
    call->runtime->signals_failures = call_argument(call, 1) & 1;
    return was_set ? SS$_WASSET : SS$_WASCLR;
}

static const Routine routines[] = {
    {"LIB$ESTABLISH", lib_establish, "handler:routine", .variant = true},
    {"LIB$MATCH_COND", lib_match_cond, "condition:long [candidate:long...]"},
    {"LIB$REVERT", lib_establish, ""},
    {"LIB$SIGNAL", lib_signal, "condition:status [argument...]"},
    {"LIB$SIG_TO_RET", lib_sig_to_ret, "signal:address mechanism:address"},
    {"LIB$SIG_TO_STOP", lib_sig_to_stop, "signal:address mechanism:address"},
    {"LIB$STOP", lib_signal, "condition:status [argument...]", .variant = SIGNAL_IS_STOP},
    {"SYS$SETEXV", sys_setexv, "[vector addres:routine acmode prvhnd:>long]"},
    {"SYS$SETSFM", sys_setsfm, "[enbflg]"},
    {"SYS$UNWIND", sys_unwind, "[depadr:long newpc:address]"},
};

const RoutineFamily sys_signalling = ROUTINE_FAMILY("Conditions", routines);
