/* Formats records. In CSV and JSON a record is always a string, and one whose string is not exactly
 * its bytes has those in hexadecimal too. */
#include "cli/rms/show.h"

#include "base/utf8.h"
#include "fields/tables/quoting.h"

enum {
    BYTES_PER_LINE = 16,
    DELETE = 0x7F,
};

/* Appends a character in a style's own way, if it has one, and says whether it is still itself. */
typedef enum {
    ESCAPE_NONE,
    ESCAPE_EXACT,
    ESCAPE_INEXACT,
} Escape;
typedef Escape Escaper(Buffer *out, uint32_t character);

static Escape escape_for_terminal(Buffer *out, uint32_t character)
{
    if (!utf8_is_control(character) || character == '\t')
        return ESCAPE_NONE;
    buffer_format(out, "\\x%02X", character);
    return ESCAPE_INEXACT;
}

static Escape escape_for_csv(Buffer *out, uint32_t character)
{
    if (character == '"')
        buffer_append_byte(out, '"');
    return character == '\n' || character == '\r' ? ESCAPE_NONE
                                                  : escape_for_terminal(out, character);
}

static Escape escape_for_json(Buffer *out, uint32_t character)
{
    if (character == '"' || character == '\\')
        buffer_append_byte(out, '\\');
    if (!utf8_is_control(character) && character != 0x2028 &&
        character != 0x2029) /* line separators */
        return ESCAPE_NONE;
    buffer_format(out, "\\u%04x", character);
    return ESCAPE_EXACT;
}

/* Appends UTF-8. A byte that is not part of any is taken for Latin-1. True if nothing was changed.
 */
static bool append_characters(Buffer *out, Text text, Escaper *escaper)
{
    bool is_exact = true;
    for (size_t at = 0; at < text.length;) {
        uint32_t character;
        size_t length = utf8_decode((Text){text.start + at, text.length - at}, &character);
        if (!length)
            character = (uint8_t)text.start[at];
        Escape escape = escaper(out, character);
        if (escape == ESCAPE_NONE && length)
            buffer_append(out, text.start + at, length);
        else if (escape == ESCAPE_NONE)
            utf8_append(out, character);
        is_exact &= length && escape != ESCAPE_INEXACT;
        at += length ? length : 1;
    }
    return is_exact;
}

static void append_hex(Buffer *out, Text bytes)
{
    static const char digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < bytes.length; i++) {
        buffer_append_byte(out, (uint8_t)digits[(uint8_t)bytes.start[i] >> 4]);
        buffer_append_byte(out, (uint8_t)digits[bytes.start[i] & 0x0F]);
    }
}

static void show_csv(Buffer *out, unsigned long long number, const RmsRecord *record)
{
    bool is_guarded = quoting_needs_guard(record->data);
    buffer_format(out, "%llu,\"%s", number, is_guarded ? "'" : "");
    bool is_exact = append_characters(out, record->data, escape_for_csv) && !is_guarded;
    buffer_format(out, "\",");
    append_hex(out, is_exact ? (Text){0} : record->data);
    buffer_append_byte(out, ',');
    append_hex(out, record->control);
    buffer_append_byte(out, '\n');
}

static void append_json_hex(Buffer *out, const char *name, Text bytes)
{
    buffer_format(out, ", \"%s\": \"", name);
    append_hex(out, bytes);
    buffer_append_byte(out, '"');
}

static void show_json(Buffer *out, unsigned long long number, const RmsRecord *record)
{
    buffer_format(out, "{\"number\": %llu, \"text\": \"", number);
    bool is_exact = append_characters(out, record->data, escape_for_json);
    buffer_append_byte(out, '"');
    if (!is_exact)
        append_json_hex(out, "hex", record->data);
    if (record->control.length)
        append_json_hex(out, "control", record->control);
    buffer_format(out, "}\n");
}

static void show_hex_line(Buffer *out, size_t offset, Text bytes)
{
    buffer_format(out, "  %04zX ", offset);
    for (size_t i = 0; i < bytes.length; i++) {
        buffer_append_byte(out, ' ');
        append_hex(out, (Text){bytes.start + i, 1});
    }
    buffer_fill(out, ' ', 3 * (BYTES_PER_LINE - bytes.length) + 2);
    for (size_t i = 0; i < bytes.length; i++) {
        uint8_t byte = (uint8_t)bytes.start[i];
        buffer_append_byte(out, byte >= ' ' && byte < DELETE ? byte : '.');
    }
    buffer_append_byte(out, '\n');
}

static void show_hex(Buffer *out, unsigned long long number, const RmsRecord *record)
{
    buffer_format(out, "record %llu, RFA (%u,%u), %zu bytes%s", number, record->address.block,
                  record->address.offset, record->data.length,
                  record->control.length ? ", control " : "");
    append_hex(out, record->control);
    buffer_append_byte(out, '\n');
    for (size_t at = 0; at < record->data.length; at += BYTES_PER_LINE)
        show_hex_line(out, at, text_slice(record->data, at, BYTES_PER_LINE));
}

void show_heading(Buffer *out, ShowStyle style)
{
    if (style == SHOW_CSV)
        buffer_format(out, "number,text,hex,control\n");
}

void show_record(Buffer *out, ShowStyle style, uint64_t ordinal, const RmsRecord *record)
{
    unsigned long long number = record->number ? record->number : ordinal;
    switch (style) {
    case SHOW_TEXT:
        buffer_append_text(out, record->data);
        buffer_append_byte(out, '\n');
        break;
    case SHOW_TERMINAL_TEXT:
        append_characters(out, record->data, escape_for_terminal);
        buffer_append_byte(out, '\n');
        break;
    case SHOW_HEX:
        show_hex(out, number, record);
        break;
    case SHOW_CSV:
        show_csv(out, number, record);
        break;
    case SHOW_JSON:
        show_json(out, number, record);
        break;
    }
}
