#include "debugger/place.h"

/* If a line number or FILE:LINE is next, takes it. The file is empty if there is none. */
static bool take_line(Text *text, Text *file, uint32_t *line)
{
    Text rest = text_trim(*text);
    const char *colon = memchr(rest.start, ':', rest.length);
    const char *comma = memchr(rest.start, ',', rest.length);
    *file = (Text){rest.start, colon && !(comma && comma < colon) ? colon - rest.start : 0};
    rest = text_slice(rest, file->length ? file->length + 1 : 0, rest.length);
    if (!words_number(words_next(&rest), 10, line))
        return false;
    *text = rest;
    return true;
}

static bool is_entry_mask(Subject subject, Address address)
{
    const Routine *system = subject_routine_at(subject, address);
    if (system)
        return system->linkage == LINKAGE_CALL &&
               address == subject_routine_address(subject, text_of(system->name));
    const ImageSymbol *own = subject_locate(subject, address).routine;
    return own && own->value == address;
}

bool place_of_code(Debugger *debugger, Text *text, Address *address)
{
    Text file;
    uint32_t number;
    if (take_line(text, &file, &number) ? !expression_line(debugger, file, number, address)
                                        : !expression_address(debugger, text, address))
        return false;
    if (is_entry_mask(debugger->subject, *address))
        *address += sizeof(uint16_t);
    return true;
}

bool place_in_source(Debugger *debugger, Text *text, const ImageSource **source, uint32_t *line)
{
    Text file;
    Address address;
    if (take_line(text, &file, line))
        return expression_source(debugger, file, source);
    if (!expression_address(debugger, text, &address))
        return false;
    ImagePlace place = subject_locate(debugger->subject, address);
    if (!place.line)
        return debugger_fail(debugger, "no source line is known for ^X%08X", address);
    *source = place.source;
    *line = place.line->line;
    return true;
}
