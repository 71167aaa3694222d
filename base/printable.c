#include "base/printable.h"

enum {
    DELETE = 0x7F,
    FIRST_AFTER_CONTROLS = 0xA0,
    FIRST_LEAD_BYTE = 0xC2, /* which also starts U+0080 to U+009F */
    LAST_LEAD_BYTE = 0xF4,
};

/* The length of the UTF-8 character that starts the text, or 1 if none does. */
static size_t character_length(Text text)
{
    uint8_t lead = (uint8_t)text.start[0];
    if (lead < FIRST_LEAD_BYTE || lead > LAST_LEAD_BYTE)
        return 1;
    size_t length = 2 + (lead >= 0xE0) + (lead >= 0xF0);
    for (size_t i = 1; i < length; i++)
        if (i == text.length || (text.start[i] & 0xC0) != 0x80)
            return 1;
    return length;
}

static bool is_control(Text character)
{
    uint8_t last = (uint8_t)character.start[character.length - 1];
    if (character.length > 1 && (uint8_t)character.start[0] != FIRST_LEAD_BYTE)
        return false;
    return (last < ' ' && last != '\t') || (last >= DELETE && last < FIRST_AFTER_CONTROLS);
}

void printable_append(Buffer *out, Text text)
{
    for (Text character; text.length && text_take(&text, character_length(text), &character);)
        buffer_append_text(out, is_control(character) ? TEXT("?") : character);
}
