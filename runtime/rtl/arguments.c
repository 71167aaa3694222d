/* How the library's routines take arguments and give results. */
#include "runtime/rtl/arguments.h"

#include "runtime/core/callback.h"

Buffer *rtl_string_copy(Call *call, unsigned position)
{
    Buffer *copy = call_buffer(call);
    buffer_append_text(copy, guest_optional_string(call, rtl_argument(call, position)));
    buffer_string(copy);
    return copy;
}

Address rtl_plain_string(Call *call, unsigned position)
{
    return rtl_argument(call, position) ? call_push_string(call, rtl_string(call, position)) : 0;
}

VmsStatus lib_result(Call *call, Address string, Address length, Text text)
{
    size_t stored = guest_set_string(call, string, text);
    guest_set_optional_word(call, length, (uint16_t)stored);
    return stored < text.length ? LIB$_STRTRU : SS$_NORMAL;
}

VmsStatus str_result(Call *call, Text text, VmsStatus status)
{
    if (text.length > GUEST_LONGEST_STRING)
        call_stop(call, LONGWORDS(STR$_STRTOOLON));
    return guest_set_string(call, rtl_argument(call, 1), text) < text.length ? STR$_TRU : status;
}

VmsStatus lib_show(Call *call, Text line, Address action, uint32_t parameter)
{
    Address string = call_push_string(call, line);
    return action ? call_guest(call, action, LONGWORDS(string, parameter))
                  : call_routine(call, "LIB$PUT_OUTPUT", LONGWORDS(string));
}
