#include "fields/tables/quoting.h"

#include "base/utf8.h"

bool quoting_needs_guard(Text text)
{
    static const bool starts_formula[256] = {
        ['='] = true,  ['+'] = true,  ['-'] = true, ['@'] = true,
        ['\t'] = true, ['\r'] = true, ['\n'] = true};
    size_t at = 0;
    while (at < text.length && text.start[at] == '\'')
        at++;
    while (at < text.length && text.start[at] == ' ')
        at++;
    return at < text.length && starts_formula[(uint8_t)text.start[at]];
}

Text quoting_without_guard(Text text)
{
    return text.length && text.start[0] == '\'' && quoting_needs_guard(text)
               ? text_slice(text, 1, SIZE_MAX)
               : text;
}

/* Where a semicolon or a tab sets cells apart, what follows one would be a cell of its own. */
void quoting_append_csv(Buffer *out, Text text)
{
    static const bool is_special[256] = {
        ['"'] = true, [','] = true, [';'] = true, ['\t'] = true, ['\r'] = true, ['\n'] = true};
    bool has_quotes = text.length && (text.start[0] == ' ' || text.start[text.length - 1] == ' ');
    for (size_t i = 0; i < text.length; i++)
        has_quotes |= is_special[(uint8_t)text.start[i]];
    if (has_quotes)
        buffer_append_byte(out, '"');
    if (quoting_needs_guard(text))
        buffer_append_byte(out, '\'');
    if (!has_quotes) {
        buffer_append_text(out, text);
        return;
    }
    for (size_t i = 0; i < text.length; i++) {
        if (text.start[i] == '"')
            buffer_append_byte(out, '"');
        buffer_append_byte(out, (uint8_t)text.start[i]);
    }
    buffer_append_byte(out, '"');
}

void quoting_append_json(Buffer *out, Text text)
{
    enum {
        LINE_SEPARATOR = 0x2028,
        PARAGRAPH_SEPARATOR,
    };
    buffer_append_byte(out, '"');
    for (size_t at = 0, length; at < text.length; at += length) {
        uint32_t character;
        length = utf8_decode((Text){text.start + at, text.length - at}, &character) ?: 1;
        if (character == '"' || character == '\\')
            buffer_append_byte(out, '\\');
        if (utf8_is_control(character) || character == LINE_SEPARATOR ||
            character == PARAGRAPH_SEPARATOR)
            buffer_format(out, "\\u%04x", character);
        else
            utf8_append(out, character);
    }
    buffer_append_byte(out, '"');
}
