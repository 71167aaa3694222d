/* Reads and writes one character of UTF-8. */
#pragma once

#include "base/buffer.h"

/* The length of the well-formed character at the start of a text that is not empty, or 0. */
static inline size_t utf8_decode(Text text, uint32_t *character)
{
    static const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t first = (uint8_t)text.start[0];
    *character = first;
    if (first < 0x80)
        return 1;
    size_t length = first >= 0xF8   ? 0
                    : first >= 0xF0 ? 4
                    : first >= 0xE0 ? 3
                    : first >= 0xC0 ? 2
                                    : 0;
    if (!length || length > text.length)
        return 0;
    *character = first & (0x7F >> length);
    for (size_t i = 1; i < length; i++) {
        if (((uint8_t)text.start[i] & 0xC0) != 0x80)
            return 0;
        *character = *character << 6 | (text.start[i] & 0x3F);
    }
    bool is_surrogate = *character >= 0xD800 && *character <= 0xDFFF;
    return *character >= lowest[length] && *character <= 0x10FFFF && !is_surrogate ? length : 0;
}

static inline void utf8_append(Buffer *out, uint32_t character)
{
    static const uint8_t lead_bytes[] = {0x00, 0xC0, 0xE0, 0xF0};
    unsigned following = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    buffer_append_byte(out, lead_bytes[following] | character >> 6 * following);
    while (following--)
        buffer_append_byte(out, 0x80 | (character >> 6 * following & 0x3F));
}

/* Of the sets C0 and C1, or DEL. */
static inline bool utf8_is_control(uint32_t character)
{
    return character < ' ' || (character >= 0x7F && character < 0xA0);
}
