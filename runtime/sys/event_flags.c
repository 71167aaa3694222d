/* The services on event flags. */
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/events/completion.h"
#include "runtime/events/flags.h"
#include "vax/vms.h"

static VmsStatus sys_setef(Call *call)
{
    return event_flag_set(call->runtime, call_argument(call, 1));
}

static VmsStatus sys_clref(Call *call)
{
    return event_flag_clear(call->runtime, call_argument(call, 1));
}

static VmsStatus sys_readef(Call *call)
{
    uint32_t cluster;
    VmsStatus status = event_flag_read(call->runtime, call_argument(call, 1), &cluster);
    if (vms_succeeded(status))
        guest_set_long(call, call_argument(call, 2), cluster);
    return status;
}

static VmsStatus sys_waitfr(Call *call)
{
    return event_flag_wait(call, call_argument(call, 1));
}

static VmsStatus sys_wfland(Call *call)
{
    return event_flag_wait_for_mask(call, call_argument(call, 1), call_argument(call, 2), true);
}

static VmsStatus sys_wflor(Call *call)
{
    return event_flag_wait_for_mask(call, call_argument(call, 1), call_argument(call, 2), false);
}

static VmsStatus sys_synch(Call *call)
{
    return completion_wait(call, call_argument(call, 1), call_argument(call, 2));
}

static uint32_t common_flag_argument(Call *call)
{
    if (!event_flag_is_common(call_argument(call, 1)))
        call_return(call, SS$_ILLEFC);
    return call_argument(call, 1);
}

static VmsStatus sys_ascefc(Call *call)
{
    uint32_t flag = common_flag_argument(call);
    Text name = guest_name(call, call_argument(call, 2), LONGEST_CLUSTER_NAME);
    return event_cluster_associate(call->runtime, flag, name, call_argument(call, 4) & 1);
}

static VmsStatus sys_dacefc(Call *call)
{
    event_cluster_dissociate(call->runtime, common_flag_argument(call));
    return SS$_NORMAL;
}

static VmsStatus sys_dlcefc(Call *call)
{
    event_cluster_delete(call->runtime,
                         guest_name(call, call_argument(call, 1), LONGEST_CLUSTER_NAME));
    return SS$_NORMAL;
}

static const Routine routines[] = {
    {"SYS$ASCEFC", sys_ascefc, "efn name:string [prot perm]",
     .note = "Other processes do not share the cluster."},
    {"SYS$CLREF", sys_clref, "efn"},
    {"SYS$DACEFC", sys_dacefc, "efn"},
    {"SYS$DLCEFC", sys_dlcefc, "name:string"},
    {"SYS$READEF", sys_readef, "efn state:>long"},
    {"SYS$SETEF", sys_setef, "efn"},
    {"SYS$SYNCH", sys_synch, "[efn iosb:quad]"},
    {"SYS$WAITFR", sys_waitfr, "efn"},
    {"SYS$WFLAND", sys_wfland, "efn mask:mask"},
    {"SYS$WFLOR", sys_wflor, "efn mask:mask"},
};

const RoutineFamily sys_event_flags = ROUTINE_FAMILY("Event flags", routines);
