#include "runtime/io/read_options.h"

#include "runtime/core/guest.h"
#include "vax/vms.h"

enum {
    ITEM_SIZE = 12,
    ITEM_CODE = 2,
    ITEM_VALUE = 4, /* an address if the item has a size, or else the value itself */
};

void read_options_add_modifiers(TerminalRequest *request, uint32_t modifiers)
{
    request->no_echo |= modifiers & IO$M_NOECHO;
    request->no_editing |= modifiers & IO$M_NOFILTR;
    request->upper_case |= modifiers & IO$M_CVTLOW;
    request->purge_type_ahead |= modifiers & IO$M_PURGE;
    request->is_timed |= modifiers & IO$M_TIMED;
    request->takes_escape_sequences |= modifiers & IO$M_ESCAPE;
    request->hides_terminator |= modifiers & IO$M_TRMNOECHO;
}

static VmsStatus add_item(Call *call, TerminalRequest *request, Address item)
{
    uint16_t size = guest_word(call, item), code = guest_word(call, item + ITEM_CODE);
    uint32_t value = guest_long(call, item + ITEM_VALUE);
    bool has_text = code == TRM$_TERM || code == TRM$_PROMPT || code == TRM$_INISTRNG;
    if (has_text && !guest_can_read(call, value, size))
        return SS$_ACCVIO;
    switch (code) {
    case TRM$_MODIFIERS:
        read_options_add_modifiers(request, value);
        return SS$_NORMAL;
    case TRM$_TIMEOUT:
        request->is_timed = true;
        request->seconds = value;
        return SS$_NORMAL;
    case TRM$_TERM:
        request->terminators = size ? guest_text(call, value, size)
                                    : guest_text(call, item + ITEM_VALUE, sizeof value);
        return SS$_NORMAL;
    case TRM$_PROMPT:
        request->prompt = guest_text(call, value, size);
        return SS$_NORMAL;
    case TRM$_INISTRNG:
        request->initial = guest_text(call, value, size);
        return SS$_NORMAL;
    case TRM$_ESCTRMOVR: /* room at the end of the buffer for the terminator alone */
        request->most -= value < request->most ? value : 0;
        return SS$_NORMAL;
    default:
        return code >= TRM$_LASTITM ? SS$_BADPARAM : size || value ? SS$_UNSUPPORTED : SS$_NORMAL;
    }
}

VmsStatus read_options_add_items(Call *call, TerminalRequest *request, Address list, size_t length)
{
    VmsStatus status = guest_can_read(call, list, length) ? SS$_NORMAL : SS$_ACCVIO;
    for (uint32_t at = 0; at + ITEM_SIZE <= length && vms_succeeded(status); at += ITEM_SIZE)
        status = add_item(call, request, list + at);
    return status;
}
