/* VMS starts a new line before it prints a record, and returns the carriage after it. On a
 * terminal, the new line before the first record only leaves the command's line, so it adds no line
 * to the text. */
#include "rmslib/convert/carriage.h"

/* A prefix or postfix byte is a count of new lines, or with these bits a control character. */
enum {
    IS_CHARACTER = 0x80,
    IS_C1 = 0x40,
    IS_RESERVED = 0x20,
    CHARACTER_BITS = 0x1F,
    C1_BASE = 0x80,
    RETURN = IS_CHARACTER | '\r',
    LINE_FEED = IS_CHARACTER | '\n',
    FORM_FEED = IS_CHARACTER | '\f',
};

static bool line_has_text(const Carriage *carriage)
{
    Text line = text_slice(buffer_text(&carriage->text), carriage->line_start, SIZE_MAX);
    return line.length && !text_equal(line, TEXT("\f"));
}

static void end_line(Carriage *carriage)
{
    buffer_append_byte(&carriage->text, '\n');
    carriage->line_start = carriage->text.length;
    carriage->is_line_due = false;
}

static void print(Carriage *carriage, Text text)
{
    if (!text.length)
        return;
    if (carriage->has_returned && line_has_text(carriage))
        buffer_append_byte(&carriage->text, '\r');
    buffer_append_text(&carriage->text, text);
    carriage->has_returned = false;
    carriage->has_started = carriage->is_line_due = true;
}

static void obey(Carriage *carriage, uint8_t control, bool is_prefix)
{
    if (control == RETURN) {
        carriage->has_returned = true;
    } else if (control == FORM_FEED) {
        if (carriage->is_line_due)
            end_line(carriage);
        print(carriage, TEXT("\f"));
    } else if (control == LINE_FEED || !(control & IS_CHARACTER)) {
        for (unsigned count = control == LINE_FEED ? 1 : control; count; count--) {
            if (carriage->has_started || !is_prefix)
                end_line(carriage);
            carriage->has_started = true;
            carriage->is_line_due = is_prefix;
        }
    } else if (!(control & IS_RESERVED)) {
        char character = (char)((control & CHARACTER_BITS) | (control & IS_C1 ? C1_BASE : 0));
        print(carriage, (Text){&character, 1});
    }
}

static void add(Carriage *carriage, uint8_t prefix, Text record, uint8_t postfix)
{
    Buffer *text = &carriage->text;
    if (carriage->taken) {
        text->length -= carriage->taken;
        memmove(text->data, text->data + carriage->taken, text->length);
        carriage->line_start -= carriage->taken;
        carriage->taken = 0;
    }
    obey(carriage, prefix, true);
    print(carriage, record);
    obey(carriage, postfix, false);
}

void carriage_add_fortran(Carriage *carriage, Text record)
{
    char first = record.length ? record.start[0] : ' ';
    uint8_t prefix = first == '0' ? 2 : first == '1' ? FORM_FEED : first == '+' || !first ? 0 : 1;
    add(carriage, prefix, text_slice(record, 1, SIZE_MAX), first == '$' || !first ? 0 : RETURN);
}

void carriage_add_print(Carriage *carriage, Text control, Text record)
{
    add(carriage, control.length ? (uint8_t)control.start[0] : 0, record,
        control.length > 1 ? (uint8_t)control.start[1] : 0);
}

void carriage_finish(Carriage *carriage)
{
    if (carriage->is_line_due)
        end_line(carriage);
}

bool carriage_take_line(Carriage *carriage, Text *line)
{
    if (carriage->taken == carriage->line_start)
        return false;
    const char *start = carriage->text.data + carriage->taken;
    const char *end = memchr(start, '\n', carriage->line_start - carriage->taken);
    *line = (Text){start, (size_t)(end - start)};
    carriage->taken += line->length + 1;
    return true;
}
