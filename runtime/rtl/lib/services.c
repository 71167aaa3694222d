/* LIB$ forms of system services, which take numbers by reference and strings of any class. */
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"

enum {
    LONGEST_RESULT = 256
};

/* A buffer on the stack, whose descriptor also takes the length of what a service puts there. */
static Address push_buffer(Call *call)
{
    return call_push_string(call, (Text){(char[LONGEST_RESULT]){0}, LONGEST_RESULT});
}

/* Copies the buffer to the program's string, unless the service has failed. */
static VmsStatus deliver(Call *call, VmsStatus status, Address buffer, unsigned length_position)
{
    if (!vms_succeeded(status))
        return status;
    VmsStatus copied = lib_result(call, call_argument(call, length_position + 1),
                                  call_argument(call, length_position), guest_string(call, buffer));
    return copied == SS$_NORMAL ? status : copied;
}

static VmsStatus format(Call *call, Address parameters)
{
    Address buffer = push_buffer(call), control = rtl_plain_string(call, 1);
    return deliver(call,
                   call_routine(call, "SYS$FAOL", LONGWORDS(control, buffer, buffer, parameters)),
                   buffer, 2);
}

static VmsStatus lib_sys_fao(Call *call)
{
    return format(call, call->registers[RTL_AP] + 4 * 4);
}

static VmsStatus lib_sys_faol(Call *call)
{
    return format(call, call_argument(call, 4));
}

static VmsStatus lib_sys_asctim(Call *call)
{
    Address buffer = push_buffer(call);
    VmsStatus status = call_routine(
        call, "SYS$ASCTIM",
        LONGWORDS(buffer, buffer, call_argument(call, 3), (uint32_t)rtl_number_or(call, 4, 0)));
    return deliver(call, status, buffer, 1);
}

static VmsStatus lib_sys_getmsg(Call *call)
{
    Address buffer = push_buffer(call);
    VmsStatus status =
        call_routine(call, "SYS$GETMSG",
                     LONGWORDS((uint32_t)rtl_number(call, 1), buffer, buffer,
                               (uint32_t)rtl_number_or(call, 4, 0), call_argument(call, 5)));
    return deliver(call, status, buffer, 2);
}

static VmsStatus lib_sys_trnlog(Call *call)
{
    Address buffer = push_buffer(call), name = rtl_plain_string(call, 1);
    Address mask = call_argument(call, 6);
    VmsStatus status =
        call_routine(call, "SYS$TRNLOG",
                     LONGWORDS(name, buffer, buffer, call_argument(call, 4), call_argument(call, 5),
                               mask ? guest_byte(call, mask) : 0));
    return deliver(call, status, buffer, 2);
}

static VmsStatus lib_asn_wth_mbx(Call *call)
{
    Address device = rtl_plain_string(call, 1), mailbox = call_argument(call, 5);
    VmsStatus status = call_routine(call, "SYS$CREMBX",
                                    LONGWORDS(0, mailbox, (uint32_t)rtl_number_or(call, 2, 0),
                                              (uint32_t)rtl_number_or(call, 3, 0), 0, 0, 0));
    if (!vms_succeeded(status))
        return status;
    status = call_routine(call, "SYS$ASSIGN", LONGWORDS(device, call_argument(call, 4), 0, 0));
    if (!vms_succeeded(status))
        call_routine(call, "SYS$DASSGN", LONGWORDS(guest_word(call, mailbox)));
    return status;
}

static const Routine routines[] = {
    {"LIB$ASN_WTH_MBX", lib_asn_wth_mbx,
     "device:string longest:long quota:long channel:>word mailbox:>word",
     .note = "The device sends the mailbox no messages."},
    {"LIB$SYS_ASCTIM", lib_sys_asctim, "length:>word result:>string [time:time flags:long]"},
    {"LIB$SYS_FAO", lib_sys_fao, "control:string length:>word result:>string [parameter...]"},
    {"LIB$SYS_FAOL", lib_sys_faol, "control:string length:>word result:>string parameters:address"},
    {"LIB$SYS_GETMSG", lib_sys_getmsg,
     "status:long length:>word result:>string [flags:long details:>long]"},
    {"LIB$SYS_TRNLOG", lib_sys_trnlog,
     "name:string length:>word result:>string [table:>byte mode:>byte mask:byte]"},
};

const RoutineFamily family_services = ROUTINE_FAMILY("Simple forms of system services", routines);
