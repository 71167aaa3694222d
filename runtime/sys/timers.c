/* The services on timers, hibernation and ASTs. */
#include "runtime/events/timers.h"

#include "runtime/core/guest.h"
#include "runtime/events/ast.h"
#include "runtime/information/identity.h"
#include "vax/vms.h"

enum {
    SHORTEST_REPEAT = VMS_TICKS_PER_SECOND / 100,
    SETIMR_PROCESSOR_TIME = 1,
};

static VmsStatus sys_setimr(Call *call)
{
    VmsTime time = guest_quad(call, call_argument(call, 2));
    IoCompletion completion = {call_argument(call, 1), .ast = call_argument(call, 3),
                               .parameter = call_argument(call, 4)};
    if (call_argument(call, 5) & SETIMR_PROCESSOR_TIME)
        return call_unsupported(call, "a timer of processor time");
    completion_begin(call, &completion);
    return timers_schedule(call, (Timer){TIMER_COMPLETES, .completion = completion}, time);
}

static VmsStatus sys_cantim(Call *call)
{
    return timers_cancel(call, TIMER_COMPLETES, call_argument(call, 1));
}

static VmsStatus sys_schdwk(Call *call)
{
    identity_require_self(call, 1);
    Timer timer = {TIMER_WAKES};
    VmsTime first = guest_quad(call, call_argument(call, 3));
    Address repeat = call_argument(call, 4);
    if (repeat) {
        VmsTime interval = guest_quad(call, repeat);
        if (interval > 0)
            return SS$_IVTIME;
        timer.repeat =
            interval < -SHORTEST_REPEAT ? timers_interval_length(interval) : SHORTEST_REPEAT;
        if (first >= 0 && vms_time_now() - first > timer.repeat)
            return SS$_IVTIME; /* the time plus one interval is past too */
    }
    return timers_schedule(call, timer, first);
}

static VmsStatus sys_canwak(Call *call)
{
    identity_require_self(call, 1);
    return timers_cancel(call, TIMER_WAKES, 0);
}

static VmsStatus sys_wake(Call *call)
{
    identity_require_self(call, 1);
    timers_wake(call->runtime);
    return SS$_NORMAL;
}

static VmsStatus sys_hiber(Call *call)
{
    timers_hibernate(call);
    return SS$_NORMAL;
}

static VmsStatus sys_dclast(Call *call)
{
    return ast_queue(call->runtime, call_argument(call, 1), call_argument(call, 2)) ? SS$_NORMAL
                                                                                    : SS$_EXQUOTA;
}

static VmsStatus sys_setast(Call *call)
{
    return ast_enable(call->runtime, call_argument(call, 1) & 1) ? SS$_WASSET : SS$_WASCLR;
}

static const Routine routines[] = {
    {"SYS$CANTIM", sys_cantim, "[reqidt acmode]"},
    {"SYS$CANWAK", sys_canwak, "[pidadr:long prcnam:string]"},
    {"SYS$DCLAST", sys_dclast, "astadr:routine [astprm acmode]"},
    {"SYS$HIBER", sys_hiber, ""},
    {"SYS$SCHDWK", sys_schdwk, "pidadr:long prcnam:string daytim:time [reptim:time]"},
    {"SYS$SETAST", sys_setast, "enbflg"},
    {"SYS$SETIMR", sys_setimr, "efn daytim:time [astadr:routine reqidt flags:mask]",
     .note = "No timers of processor time."},
    {"SYS$WAKE", sys_wake, "[pidadr:long prcnam:string]"},
};

const RoutineFamily sys_timers = ROUTINE_FAMILY("Timers, hibernation and ASTs", routines);
