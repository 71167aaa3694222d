/* The services on event flags. */
#include "rmslib/names/logical.h"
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

/* A leading underscore is dropped. Without one, the name stands for whatever the logical name
 * CEF$name translates to, if there is one. */
static Text cluster_name(Call *call, unsigned position)
{
    Text name = guest_name(call, call_argument(call, position), LONGEST_CLUSTER_NAME + 1);
    Buffer *logical = call_buffer(call);
    for (unsigned depth = 0; name.length && name.start[0] != '_'; depth++) {
        const LogicalName *found;
        logical->length = 0;
        buffer_format(logical, "CEF$%.*s", TEXT_ARGS(name));
        if (logical_find(runtime_names(call->runtime), TEXT("LNM$FILE_DEV"), buffer_text(logical),
                         PSL$C_USER, false, &found) != SS$_NORMAL ||
            !found->count)
            break;
        if (depth == LNM$C_MAXDEPTH)
            call_return(call, SS$_TOOMANYLNAM);
        name = found->equivalences[0].text;
    }
    name = text_slice(name, name.length && name.start[0] == '_', name.length);
    if (!name.length || name.length > LONGEST_CLUSTER_NAME)
        call_return(call, SS$_IVLOGNAM);
    return name;
}

static VmsStatus sys_ascefc(Call *call)
{
    uint32_t flag = common_flag_argument(call);
    return event_cluster_associate(call->runtime, flag, cluster_name(call, 2),
                                   call_argument(call, 4) & 1);
}

static VmsStatus sys_dacefc(Call *call)
{
    event_cluster_dissociate(call->runtime, common_flag_argument(call));
    return SS$_NORMAL;
}

/* $DLCEFC has nothing to do: there are no permanent clusters, and a temporary one is deleted with
 * its last user. */
static VmsStatus sys_dlcefc(Call *call)
{
    cluster_name(call, 1);
    return SS$_NORMAL;
}

static const Routine routines[] = {
    {"SYS$ASCEFC", sys_ascefc, "efn name:string [prot perm]",
     .note = "Other processes do not share the cluster. A permanent one needs PRMCEB, so it gives "
             "SS$_NOPRIV."},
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
