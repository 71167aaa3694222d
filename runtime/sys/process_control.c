/* Services that control a process: its name, its priority, its privileges and its exit. */
#include "runtime/core/descriptor.h"
#include "runtime/core/exit_handlers.h"
#include "runtime/core/guest.h"
#include "runtime/core/state.h"
#include "runtime/information/identity.h"
#include "vax/vms.h"

static VmsStatus sys_setprn(Call *call)
{
    Identity *identity = identity_of_process(call->runtime);
    Text name = call_argument(call, 1)
                    ? guest_name(call, call_argument(call, 1), IDENTITY_LONGEST_NAME)
                    : TEXT("");
    snprintf(identity->name, sizeof identity->name, "%.*s", TEXT_ARGS(name));
    return SS$_NORMAL;
}

/* The process lacks ALTPRI, so a priority above the base priority is lowered to it. */
static VmsStatus sys_setpri(Call *call)
{
    identity_require_self(call, 1);
    Identity *identity = identity_of_process(call->runtime);
    uint32_t priority = call_argument(call, 3);
    guest_set_optional_long(call, call_argument(call, 4), identity->priority);
    identity->priority = priority < IDENTITY_BASE_PRIORITY ? priority : IDENTITY_BASE_PRIORITY;
    return SS$_NORMAL;
}

static VmsStatus sys_setprv(Call *call)
{
    Identity *identity = identity_of_process(call->runtime);
    Address wanted_address = call_argument(call, 2), previous = call_argument(call, 4);
    uint64_t wanted = wanted_address ? guest_quad(call, wanted_address) : 0;
    if (previous)
        guest_set_quad(call, previous, identity->privileges);
    if (!(call_argument(call, 1) & 1)) {
        identity->privileges &= ~wanted;
        return SS$_NORMAL;
    }
    identity->privileges |= wanted & IDENTITY_PRIVILEGES;
    return wanted & ~IDENTITY_PRIVILEGES ? SS$_NOTALLPRIV : SS$_NORMAL;
}

static VmsStatus sys_setrwm(Call *call)
{
    Identity *identity = identity_of_process(call->runtime);
    bool was_off = identity->resource_wait_is_off;
    identity->resource_wait_is_off = call_argument(call, 1) & 1;
    return was_off ? SS$_WASSET : SS$_WASCLR;
}

static VmsStatus sys_dclexh(Call *call)
{
    return exit_handler_declare(call, call_argument(call, 1));
}

static VmsStatus sys_canexh(Call *call)
{
    return exit_handler_cancel(call, call_argument(call, 1));
}

static VmsStatus sys_exit(Call *call)
{
    runtime_exit(call, call->count ? call_argument(call, 1) : SS$_NORMAL);
}

static VmsStatus sys_forcex(Call *call)
{
    identity_require_self(call, 1);
    runtime_exit(call, call_argument(call, 3));
}

static VmsStatus sys_delprc(Call *call)
{
    identity_require_self(call, 1);
    runtime_finish(call->runtime, SS$_NORMAL);
}

static VmsStatus sys_resume(Call *call)
{
    identity_require_self(call, 1);
    identity_of_process(call->runtime)->resume_is_pending = true;
    return SS$_NORMAL;
}

static VmsStatus sys_suspnd(Call *call)
{
    identity_require_self(call, 1);
    Identity *identity = identity_of_process(call->runtime);
    if (!identity->resume_is_pending)
        runtime_abort(call->runtime,
                      "SYS$SUSPND would wait for ever: no other process can resume it");
    identity->resume_is_pending = false;
    return SS$_NORMAL;
}

#define ONLY_SELF "Only on this process."

static const Routine routines[] = {
    {"SYS$CANEXH", sys_canexh, "[desblk:address]"},
    {"SYS$DCLEXH", sys_dclexh, "desblk:address"},
    {"SYS$DELPRC", sys_delprc, "[pidadr:long prcnam:string]", .note = ONLY_SELF},
    {"SYS$EXIT", sys_exit, "[code:status]"},
    {"SYS$FORCEX", sys_forcex, "[pidadr:long prcnam:string code:status]", .note = ONLY_SELF},
    {"SYS$RESUME", sys_resume, "[pidadr:long prcnam:string]", .note = ONLY_SELF},
    {"SYS$SETPRI", sys_setpri, "pidadr:long prcnam:string pri [prvpri:>long]",
     .note = "The host's scheduling does not change."},
    {"SYS$SETPRN", sys_setprn, "[prcnam:string]"},
    {"SYS$SETPRV", sys_setprv, "[enbflg prvadr:quad prmflg prvprv:>quad]",
     .note = "The process has TMPMBX and NETMBX."},
    {"SYS$SETRWM", sys_setrwm, "[watflg]"},
    {"SYS$SUSPND", sys_suspnd, "[pidadr:long prcnam:string flags:mask]", .note = ONLY_SELF},
};

const RoutineFamily sys_process_control = ROUTINE_FAMILY("Process control", routines);
