/* Numbers in fields of text, by the rules of Fortran's formatted input and output. */
#include "runtime/rtl/ots/field.h"

#include "runtime/rtl/arguments.h"

Text field_text(Call *call, Text field, uint32_t flags)
{
    Buffer *text = call_buffer(call);
    for (size_t i = 0; i < field.length; i++) {
        uint8_t c = (uint8_t)field.start[i];
        bool is_ignored = c == ' ' ? !text->length || flags & FIELD_IGNORE_BLANKS
                                   : c == '\t' && flags & FIELD_IGNORE_TABS;
        if (!is_ignored)
            buffer_append_byte(text, c == ' ' ? '0' : c);
    }
    return buffer_text(text);
}

/* Removes the first character if it is one of these. */
static bool take(Text *text, const char *choices)
{
    if (!text->length || !text->start[0] || !strchr(choices, text->start[0]))
        return false;
    *text = text_slice(*text, 1, text->length);
    return true;
}

bool field_take_sign(Text *text)
{
    return !take(text, "+") && take(text, "-");
}

static long take_exponent(Text *text)
{
    enum {
        BEYOND_ANY_RANGE = 1000000
    };
    bool negative = field_take_sign(text);
    Text digits = text_take_digits(text);
    long exponent = 0;
    for (size_t i = 0; i < digits.length && exponent < BEYOND_ANY_RANGE; i++)
        exponent = exponent * 10 + digits.start[i] - '0';
    return negative ? -exponent : exponent;
}

bool field_parse(Call *call, Text field, uint32_t flags, FieldNumber *number)
{
    Text text = field_text(call, field, flags);
    Buffer *digits = call_buffer(call);
    number->negative = field_take_sign(&text);
    buffer_append_text(digits, text_take_digits(&text));
    number->has_point = take(&text, ".");
    Text fraction = text_take_digits(&text);
    buffer_append_text(digits, fraction);
    number->digits = digits->length ? buffer_text(digits) : TEXT("0");

    number->has_exponent = text.length > 0;
    bool has_letter = take(&text, flags & FIELD_ONLY_E ? "Ee" : "EeDdQq");
    if (number->has_exponent && !has_letter && flags & FIELD_NEEDS_LETTER)
        return false;
    number->exponent = take_exponent(&text) - (long)fraction.length;
    return !text.length;
}

VmsStatus text_field_store(Call *call, Address descriptor, Text text)
{
    Descriptor field = guest_descriptor(call, descriptor);
    if (text.length > field.length)
        return field_overflow(call, descriptor);
    rtl_fill(call, field.data, field.length, ' ');
    guest_write(call, field.data + field.length - (uint32_t)text.length, text.start, text.length);
    return SS$_NORMAL;
}

VmsStatus field_overflow(Call *call, Address descriptor)
{
    Descriptor field = guest_descriptor(call, descriptor);
    rtl_fill(call, field.data, field.length, '*');
    return OTS$_OUTCONERR;
}
