/* Formatted text and messages. */
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/text/fao.h"
#include "runtime/text/message.h"
#include "vm/vm.h"

enum {
    FAO_FIXED_ARGUMENTS = 3
};

static VmsStatus format(Call *call, Address parameters)
{
    Buffer *text = call_buffer(call);
    VmsStatus status =
        fao_format(call, guest_string(call, call_argument(call, 1)), &parameters, SIZE_MAX, text);
    VmsStatus stored =
        guest_fill_buffer(call, call_argument(call, 3), call_argument(call, 2), buffer_text(text));
    return status == SS$_NORMAL ? stored : status;
}

/* Like VMS, it reads on past the end of the argument list. */
static VmsStatus sys_fao(Call *call)
{
    return format(call, call->registers[VM_AP] + 4 * (1 + FAO_FIXED_ARGUMENTS));
}

static VmsStatus sys_faol(Call *call)
{
    return format(call, call_argument(call, 4));
}

static VmsStatus sys_getmsg(Call *call)
{
    VmsStatus condition = call_argument(call, 1);
    Buffer *text = call_buffer(call);
    VmsStatus status = message_get(call->runtime, condition, call_argument(call, 4), text);
    VmsStatus stored =
        guest_fill_buffer(call, call_argument(call, 3), call_argument(call, 2), buffer_text(text));
    guest_set_optional_long(call, call_argument(call, 5),
                            message_details(call->runtime, condition));
    return status == SS$_NORMAL ? stored : status;
}

static VmsStatus sys_putmsg(Call *call)
{
    Address vector = call_argument(call, 1);
    unsigned parts = guest_word(call, vector + 2) & MESSAGE_WHOLE;
    Buffer *facility = call_buffer(call);
    buffer_append_text(facility, guest_optional_string(call, call_argument(call, 3)));
    message_put(call, &(MessageVector){.next = vector + 4,
                                       .left = guest_word(call, vector),
                                       .parts = parts ? parts : MESSAGE_WHOLE,
                                       .facility = buffer_text(facility),
                                       .action = call_argument(call, 2),
                                       .action_parameter = call_argument(call, 4)});
    return SS$_NORMAL;
}

static const Routine routines[] = {
    {"SYS$FAO", sys_fao, "ctrstr:string outlen:>word outbuf:>string [p...]"},
    {"SYS$FAOL", sys_faol, "ctrstr:string outlen:>word outbuf:>string [prmlst:address]"},
    {"SYS$GETMSG", sys_getmsg,
     "msgid:status msglen:>word bufadr:>string [flags:mask outadr:>long]"},
    {"SYS$PUTMSG", sys_putmsg, "msgvec:address [actrtn:routine facnam:string actprm]",
     .note = "Writes to standard error alone."},
};

const RoutineFamily sys_formatting = ROUTINE_FAMILY("Formatted text and messages", routines);
