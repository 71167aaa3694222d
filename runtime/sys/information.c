/* $GETJPI and $GETSYI. The system calls itself VAX/VMS 7.3, and its figures are the host's. */
#include "runtime/sys/information.h"

#include <sys/resource.h>

#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/core/space.h"
#include "runtime/core/state.h"
#include "runtime/events/ast.h"
#include "runtime/events/flags.h"
#include "runtime/events/timers.h"
#include "runtime/host/clock.h"
#include "runtime/host/terminal.h"
#include "runtime/information/identity.h"
#include "runtime/information/quotas.h"
#include "runtime/text/message.h"

enum {
    USER_NAME_WIDTH = 12,
    PAGES_PER_KILOBYTE = 2,
    STATE_CURRENT = 14, /* SCH$C_CUR */
    ALL_MODES = 15,
    /* Quotas that nothing here draws on: the requests of a kind, and bytes for buffered I/O. */
    NOMINAL_COUNT = 4096,
    NOMINAL_BYTES = 1000000,
    WILDCARD = -1,
    WILDCARD_USED_UP = -2,
};

#define VMS_VERSION "V7.3    "

static uint64_t identity_number(Call *call, uint32_t code)
{
    const Identity *self = identity_of_process(call->runtime);
    switch (code) {
    case JPI$_UIC:
        return self->uic;
    case JPI$_GRP:
        return self->uic >> 16;
    case JPI$_MEM:
        return self->uic & UINT16_MAX;
    case JPI$_PRI:
    case JPI$_PRIB:
        return self->priority;
    case JPI$_CURPRIV:
    case JPI$_PROCPRIV:
        return self->privileges;
    default:
        return self->pid;
    }
}

static uint64_t identity(Call *call, const ItemQuery *query)
{
    return identity_number(call, query->code);
}

static uint64_t name(Call *call, const ItemQuery *query)
{
    const Identity *self = identity_of_process(call->runtime);
    if (query->code == JPI$_USERNAME)
        buffer_format(query->text, "%-*.*s", USER_NAME_WIDTH, USER_NAME_WIDTH, self->user);
    else
        buffer_append_text(query->text, text_of(self->name));
    return 0;
}

static uint64_t image_name(Call *call, const ItemQuery *query)
{
    buffer_append_text(query->text, TEXT("DKA0:[000000]"));
    Text image = call->runtime->image->name;
    for (size_t i = 0; i < image.length; i++)
        buffer_append_byte(query->text, text_upper(image.start[i]));
    buffer_append_text(query->text, TEXT(".EXE;1"));
    return 0;
}

static uint64_t terminal_name(Call *call, const ItemQuery *query)
{
    if (terminal_is_interactive(call->runtime, TERMINAL_INPUT))
        buffer_append_text(query->text, TEXT("TTA0:"));
    return 0;
}

static uint64_t state(Call *call, const ItemQuery *query)
{
    Runtime *runtime = call->runtime;
    bool is_interactive = terminal_is_interactive(runtime, TERMINAL_INPUT);
    switch (query->code) {
    case JPI$_MODE:
        return is_interactive ? JPI$K_INTERACTIVE : JPI$K_BATCH;
    case JPI$_JOBTYPE:
        return is_interactive ? JPI$K_LOCAL : JPI$K_BATCH;
    case JPI$_ASTACT:
        return ast_is_active(runtime) << PSL$C_USER;
    case JPI$_ASTEN:
        return ALL_MODES & ~(!ast_is_enabled(runtime) << PSL$C_USER);
    case JPI$_ASTCNT:
        return ast_quota_left(runtime);
    case JPI$_FREP0VA:
        return space_program_end(runtime);
    case JPI$_FREP1VA:
        return space_control_start(runtime) - VM_PAGE_SIZE;
    default:
        return vms_time_now() - (event_clock() - runtime->start);
    }
}

static uint64_t quota_left(Call *call, const ItemQuery *query)
{
    return query->code == JPI$_FILCNT  ? quota_files_left(call->runtime)
           : query->code == JPI$_TQCNT ? timers_quota_left(call->runtime)
                                       : space_pages_left(call->runtime);
}

static uint64_t local_flags(Call *call, const ItemQuery *query)
{
    uint32_t flags = 0;
    event_flag_read(call->runtime, query->number, &flags);
    return flags;
}

static uint64_t hundredths(struct timeval time)
{
    return time.tv_sec * 100 + time.tv_usec / 10000;
}

static uint64_t usage(Call *call, const ItemQuery *query)
{
    (void)call;
    struct rusage used = {0};
    getrusage(RUSAGE_SELF, &used);
    switch (query->code) {
    case JPI$_CPUTIM:
        return hundredths(used.ru_utime) + hundredths(used.ru_stime);
    case JPI$_PAGEFLTS:
        return used.ru_minflt + used.ru_majflt;
    case JPI$_DIRIO:
        return used.ru_inblock + used.ru_oublock;
    case JPI$_BUFIO:
        return used.ru_nvcsw;
    default:
        return used.ru_maxrss * PAGES_PER_KILOBYTE;
    }
}

static uint64_t boot_time(Call *call, const ItemQuery *query)
{
    (void)call, (void)query;
    return vms_time_now() - event_clock();
}

static const ItemRule process_rules[] = {
    {JPI$_ACCOUNT, ITEM_TEXT, .text = "        "},
    {JPI$_APTCNT, ITEM_LONG, .number = 0},
    {JPI$_ASTACT, ITEM_LONG, state},
    {JPI$_ASTCNT, ITEM_LONG, state},
    {JPI$_ASTEN, ITEM_LONG, state},
    {JPI$_ASTLM, ITEM_LONG, .number = AST_QUOTA},
    {JPI$_AUTHPRI, ITEM_LONG, .number = IDENTITY_BASE_PRIORITY},
    {JPI$_AUTHPRIV, ITEM_QUAD, .number = IDENTITY_PRIVILEGES},
    {JPI$_BIOCNT, ITEM_LONG, .number = NOMINAL_COUNT},
    {JPI$_BIOLM, ITEM_LONG, .number = NOMINAL_COUNT},
    {JPI$_BUFIO, ITEM_LONG, usage},
    {JPI$_BYTCNT, ITEM_LONG, .number = NOMINAL_BYTES},
    {JPI$_BYTLM, ITEM_LONG, .number = NOMINAL_BYTES},
    {JPI$_CLINAME, ITEM_TEXT, .text = "DCL"},
    {JPI$_CPULIM, ITEM_LONG, .number = 0},
    {JPI$_CPUTIM, ITEM_LONG, usage},
    {JPI$_CREPRC_FLAGS, ITEM_LONG, .number = 0},
    {JPI$_CURPRIV, ITEM_QUAD, identity},
    {JPI$_DFWSCNT, ITEM_LONG, .number = SPACE_MOST_PAGES},
    {JPI$_DIOCNT, ITEM_LONG, .number = NOMINAL_COUNT},
    {JPI$_DIOLM, ITEM_LONG, .number = NOMINAL_COUNT},
    {JPI$_DIRIO, ITEM_LONG, usage},
    {JPI$_EFCS, ITEM_LONG, local_flags, 0},
    {JPI$_EFCU, ITEM_LONG, local_flags, 32},
    {JPI$_EFWM, ITEM_LONG, .number = 0},
    {JPI$_ENQCNT, ITEM_LONG, .number = NOMINAL_COUNT},
    {JPI$_ENQLM, ITEM_LONG, .number = NOMINAL_COUNT},
    {JPI$_FILCNT, ITEM_LONG, quota_left},
    {JPI$_FILLM, ITEM_LONG, .number = QUOTA_OPEN_FILES},
    {JPI$_FREP0VA, ITEM_LONG, state},
    {JPI$_FREP1VA, ITEM_LONG, state},
    {JPI$_FREPTECNT, ITEM_LONG, quota_left},
    {JPI$_GPGCNT, ITEM_LONG, .number = 0},
    {JPI$_GRP, ITEM_LONG, identity},
    {JPI$_IMAGECOUNT, ITEM_LONG, .number = 1},
    {JPI$_IMAGNAME, ITEM_TEXT, image_name},
    {JPI$_IMAGPRIV, ITEM_QUAD, .number = 0},
    {JPI$_JOBPRCCNT, ITEM_LONG, .number = 0},
    {JPI$_JOBTYPE, ITEM_LONG, state},
    {JPI$_LOGINTIM, ITEM_QUAD, state},
    {JPI$_MASTER_PID, ITEM_LONG, identity},
    {JPI$_MAXDETACH, ITEM_LONG, .number = 0},
    {JPI$_MAXJOBS, ITEM_LONG, .number = 0},
    {JPI$_MEM, ITEM_LONG, identity},
    {JPI$_MODE, ITEM_LONG, state},
    {JPI$_MSGMASK, ITEM_LONG, .number = MESSAGE_WHOLE},
    {JPI$_NODENAME, ITEM_TEXT, identity_node_name},
    {JPI$_NODE_CSID, ITEM_LONG, .number = 0},
    {JPI$_NODE_VERSION, ITEM_TEXT, .text = VMS_VERSION},
    {JPI$_ORG_BYTLM, ITEM_LONG, .number = NOMINAL_BYTES},
    {JPI$_OWNER, ITEM_LONG, .number = 0},
    {JPI$_PAGEFLTS, ITEM_LONG, usage},
    {JPI$_PAGFILCNT, ITEM_LONG, quota_left},
    {JPI$_PGFLQUOTA, ITEM_LONG, .number = SPACE_MOST_PAGES},
    {JPI$_PID, ITEM_LONG, identity},
    {JPI$_PPGCNT, ITEM_LONG, usage},
    {JPI$_PRCCNT, ITEM_LONG, .number = 0},
    {JPI$_PRCLM, ITEM_LONG, .number = 0},
    {JPI$_PRCNAM, ITEM_TEXT, name},
    {JPI$_PRI, ITEM_LONG, identity},
    {JPI$_PRIB, ITEM_LONG, identity},
    {JPI$_PROCPRIV, ITEM_QUAD, identity},
    /* A process's own RMS defaults are zero until SET RMS_DEFAULT changes them. */
    {JPI$_RMS_DFMBC, ITEM_LONG, .number = 0},
    {JPI$_RMS_DFMBFIDX, ITEM_LONG, .number = 0},
    {JPI$_RMS_DFMBFREL, ITEM_LONG, .number = 0},
    {JPI$_RMS_DFMBFSDK, ITEM_LONG, .number = 0},
    {JPI$_RMS_DFMBFSMT, ITEM_LONG, .number = 0},
    {JPI$_RMS_DFMBFSUR, ITEM_LONG, .number = 0},
    {JPI$_RMS_DFNBC, ITEM_LONG, .number = 0},
    {JPI$_RMS_EXTEND_SIZE, ITEM_LONG, .number = 0},
    {JPI$_RMS_PROLOGUE, ITEM_LONG, .number = 0},
    {JPI$_PROC_INDEX, ITEM_LONG, .number = 1},
    {JPI$_SHRFILLM, ITEM_LONG, .number = 0},
    {JPI$_SITESPEC, ITEM_LONG, .number = 0},
    {JPI$_STATE, ITEM_LONG, .number = STATE_CURRENT},
    {JPI$_STS, ITEM_LONG, .number = 1}, /* resident */
    {JPI$_STS2, ITEM_LONG, .number = 0},
    {JPI$_TERMINAL, ITEM_TEXT, terminal_name},
    {JPI$_TMBU, ITEM_LONG, .number = 0},
    {JPI$_TQCNT, ITEM_LONG, quota_left},
    {JPI$_TQLM, ITEM_LONG, .number = TIMERS_QUOTA},
    {JPI$_UAF_FLAGS, ITEM_LONG, .number = 0},
    {JPI$_UIC, ITEM_LONG, identity},
    {JPI$_USERNAME, ITEM_TEXT, name},
    {JPI$_VIRTPEAK, ITEM_LONG, usage},
    {JPI$_VOLUMES, ITEM_LONG, .number = 0},
    {JPI$_WSAUTH, ITEM_LONG, .number = SPACE_MOST_PAGES},
    {JPI$_WSAUTHEXT, ITEM_LONG, .number = SPACE_MOST_PAGES},
    {JPI$_WSEXTENT, ITEM_LONG, .number = SPACE_MOST_PAGES},
    {JPI$_WSPEAK, ITEM_LONG, usage},
    {JPI$_WSQUOTA, ITEM_LONG, .number = SPACE_MOST_PAGES},
    {JPI$_WSSIZE, ITEM_LONG, .number = SPACE_MOST_PAGES},
};

static const ItemRule system_rules[] = {
    {SYI$_ACTIVECPU_CNT, ITEM_LONG, .number = 1},
    {SYI$_ARCH_NAME, ITEM_TEXT, .text = "VAX"},
    {SYI$_ARCH_TYPE, ITEM_LONG, .number = SYI$K_ARCH_VAX},
    {SYI$_AVAILCPU_CNT, ITEM_LONG, .number = 1},
    {SYI$_BOOTTIME, ITEM_QUAD, boot_time},
    {SYI$_CHARACTER_EMULATED, ITEM_LONG, .number = false},
    {SYI$_CLUSTER_MEMBER, ITEM_LONG, .number = false},
    {SYI$_CLUSTER_NODES, ITEM_LONG, .number = 0},
    {SYI$_CPU, ITEM_LONG, .number = 0},
    {SYI$_DECIMAL_EMULATED, ITEM_LONG, .number = false},
    {SYI$_DEFPRI, ITEM_LONG, .number = IDENTITY_BASE_PRIORITY},
    {SYI$_D_FLOAT_EMULATED, ITEM_LONG, .number = false},
    {SYI$_F_FLOAT_EMULATED, ITEM_LONG, .number = false},
    {SYI$_G_FLOAT_EMULATED, ITEM_LONG, .number = false},
    {SYI$_HW_MODEL, ITEM_LONG, .number = 0},
    {SYI$_HW_NAME, ITEM_TEXT, .text = "macro32 virtual VAX"},
    {SYI$_H_FLOAT_EMULATED, ITEM_LONG, .number = false},
    {SYI$_MAXBUF, ITEM_LONG, .number = UINT16_MAX},
    {SYI$_RMS_DFMBC, ITEM_LONG, .number = 16},
    {SYI$_RMS_DFMBFIDX, ITEM_LONG, .number = 0},
    {SYI$_RMS_DFMBFREL, ITEM_LONG, .number = 0},
    {SYI$_RMS_DFMBFSDK, ITEM_LONG, .number = 0},
    {SYI$_RMS_DFMBFSMT, ITEM_LONG, .number = 0},
    {SYI$_RMS_DFMBFSUR, ITEM_LONG, .number = 0},
    {SYI$_RMS_EXTEND_SIZE, ITEM_LONG, .number = 0},
    {SYI$_RMS_PROLOGUE, ITEM_LONG, .number = 0},
    {SYI$_MAXPROCESSCNT, ITEM_LONG, .number = 1},
    {SYI$_MEMSIZE, ITEM_LONG, .number = SPACE_MOST_PAGES},
    {SYI$_NODENAME, ITEM_TEXT, identity_node_name},
    {SYI$_NODE_CSID, ITEM_LONG, .number = 0},
    {SYI$_NODE_SWTYPE, ITEM_TEXT, .text = "VMS "},
    {SYI$_NODE_SWVERS, ITEM_TEXT, .text = "V7.3"},
    {SYI$_PAGE_SIZE, ITEM_LONG, .number = VM_PAGE_SIZE},
    {SYI$_SCSNODE, ITEM_TEXT, identity_node_name},
    {SYI$_SID, ITEM_LONG, .number = 0},
    {SYI$_VERSION, ITEM_TEXT, .text = VMS_VERSION},
    {SYI$_VIRTUALPAGECNT, ITEM_LONG, .number = SPACE_MOST_PAGES},
};

const ItemTable process_items = {process_rules, COUNT_OF(process_rules), "JPI$_",
                                 .takes_jpi_controls = true};
const ItemTable system_items = {system_rules, COUNT_OF(system_rules), "SYI$_"};

/* A wildcard search returns the only process or node, and ends at the next call. */
static bool takes_wildcard(Call *call, VmsStatus at_end)
{
    int32_t context = (int32_t)guest_long_or(call, call_argument(call, 2), 0);
    if (context == WILDCARD_USED_UP)
        call_return(call, at_end);
    if (context == WILDCARD)
        guest_set_long(call, call_argument(call, 2), WILDCARD_USED_UP);
    return context == WILDCARD;
}

static VmsStatus sys_getjpi(Call *call)
{
    items_begin(call);
    if (!takes_wildcard(call, SS$_NOMOREPROC))
        identity_require_self(call, 2);
    return items_answer(call, &process_items, NULL);
}

static VmsStatus sys_getsyi(Call *call)
{
    items_begin(call);
    Text wanted = guest_optional_string(call, call_argument(call, 3));
    ItemQuery own = {.text = call_buffer(call)};
    identity_node_name(call, &own);
    if (!takes_wildcard(call, SS$_NOMORENODE) &&
        (guest_long_or(call, call_argument(call, 2), 0) ||
         (wanted.length && !text_equal(wanted, buffer_text(own.text)))))
        return SS$_NOSUCHNODE;
    return items_answer(call, &system_items, NULL);
}

#define JPI_ARGUMENTS "efn pidadr:long prcnam:string " ITEM_ARGUMENTS
#define SYI_ARGUMENTS "efn csidadr:long nodename:string " ITEM_ARGUMENTS

static const Routine routines[] = {
    {"SYS$GETJPI", sys_getjpi, JPI_ARGUMENTS, .note = "The common items, of this process."},
    {"SYS$GETJPIW", sys_getjpi, JPI_ARGUMENTS},
    {"SYS$GETSYI", sys_getsyi, SYI_ARGUMENTS, .note = "The common items."},
    {"SYS$GETSYIW", sys_getsyi, SYI_ARGUMENTS},
};

const RoutineFamily sys_information = ROUTINE_FAMILY("Process and system information", routines);
