#include "fields/values/value.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "fields/values/date.h"
#include "vax/numbers/float_shortest.h"
#include "vax/numbers/float_text.h"

enum {
    MOST_WHOLE_DIGITS = 17 /* before a float gets an exponent */
};

static size_t load_count(const ValueType *type, Text bytes)
{
    return type->count_size == 1 ? (uint8_t)bytes.start[0] : bytes_load16(bytes.start);
}

size_t value_measure(const ValueForm *form, Text rest)
{
    const ValueType *type = form->type;
    if (type->kind == VALUE_ENDED_TEXT)
        return strnlen(rest.start, rest.length) + 1;
    if (type->kind != VALUE_COUNTED_TEXT)
        return rest.length;
    return type->count_size + (rest.length < type->count_size ? 0 : load_count(type, rest));
}

static const char *float_to_text(const ValueType *type, Text bytes, Buffer *out)
{
    FloatBits value = bytes_load32(bytes.start);
    if (type->float_type != TYPE_F)
        value = wide_join(type->float_type == TYPE_H ? bytes_load64(bytes.start + 8) : 0,
                          bytes_load64(bytes.start));
    if (float_is_reserved(type->float_type, value))
        return "a float is a reserved operand";
    float_shortest_append(out, type->float_type, value, MOST_WHOLE_DIGITS);
    return NULL;
}

static void append_hex(Text bytes, Buffer *out)
{
    for (size_t i = 0; i < 2 * bytes.length; i++)
        buffer_append_byte(out, "0123456789ABCDEF"[bytes.start[i / 2] >> (i % 2 ? 0 : 4) & 0xF]);
}

const char *value_to_text(const ValueForm *form, Text bytes, const Charset *charset,
                          bool escapes_controls, Buffer *out)
{
    const ValueType *type = form->type;
    switch (type->kind) {
    case VALUE_FLOAT:
        return float_to_text(type, bytes, out);
    case VALUE_TIME:
        return date_to_text((VmsTime)bytes_load64(bytes.start), out);
    case VALUE_LOGICAL:
        buffer_append_text(out, bytes.start[0] & 1 ? TEXT("true") : TEXT("false"));
        return NULL;
    case VALUE_HEX:
        append_hex(bytes, out);
        return NULL;
    case VALUE_TEXT:
        while (bytes.length && (uint8_t)bytes.start[bytes.length - 1] == charset->blank)
            bytes.length--;
        break;
    case VALUE_COUNTED_TEXT:
        if (load_count(type, bytes) > bytes.length - type->count_size)
            return "a string's count is more than its room";
        bytes = text_slice(bytes, type->count_size, load_count(type, bytes));
        break;
    case VALUE_ENDED_TEXT:
        bytes.length = strnlen(bytes.start, bytes.length);
        break;
    default:
        return number_to_text(form, (const uint8_t *)bytes.start, out);
    }
    charset_decode(charset, bytes, escapes_controls, out);
    return NULL;
}

static const char *encode_hex(Text text, Buffer *out)
{
    for (Text pair; text.length;) {
        if (!text_take(&text, 2, &pair) || charset_hex_byte(pair.start) < 0)
            return "is not pairs of hexadecimal digits";
        buffer_append_byte(out, (uint8_t)charset_hex_byte(pair.start));
    }
    return NULL;
}

/* Fixed text is filled up with blanks, and the other kinds with zeros. */
static const char *store_characters(ValueReader *reader, const ValueForm *form, Text text,
                                    Buffer *record)
{
    const ValueType *type = form->type;
    Buffer *bytes = &reader->scratch;
    bytes->length = 0;
    const char *fault = type->kind == VALUE_HEX ? encode_hex(spelling_trim(text), bytes)
                                                : charset_encode(reader->charset, text, bytes);
    if (fault)
        return fault;
    char fill = type->kind == VALUE_TEXT ? (char)reader->charset->blank : '\0';
    size_t room = form->length ?: type->count_size ? (1U << 8 * type->count_size) - 1 : SIZE_MAX;
    while (type->kind == VALUE_TEXT && bytes->length > room &&
           bytes->data[bytes->length - 1] == fill)
        bytes->length--;
    if (bytes->length > room)
        return "is longer than the field";
    if (type->kind == VALUE_HEX && form->length && bytes->length < room && text.length)
        return "has fewer digits than the field";
    if (type->kind == VALUE_ENDED_TEXT && memchr(buffer_text(bytes).start, 0, bytes->length))
        return "holds a zero byte, which would end it";
    record->length -= value_form_size(form);
    buffer_append_number(record, bytes->length, type->count_size);
    buffer_append_text(record, buffer_text(bytes));
    buffer_fill(record, fill, form->length ? room - bytes->length : type->kind == VALUE_ENDED_TEXT);
    return NULL;
}

/* Fortran's true has every bit set. */
static const char *store_logical(Text text, size_t size, uint8_t *bytes)
{
    static const char *const words[][2] = {{"false", "true"},    {"f", "t"}, {"no", "yes"},
                                           {"n", "y"},           {"0", "1"}, {"0", "-1"},
                                           {".false.", ".true."}};
    for (size_t i = 0; i < 2 * COUNT_OF(words); i++) {
        if (text_equal_ignoring_case(text, text_of(words[i / 2][i % 2]))) {
            memset(bytes, i % 2 ? UINT8_MAX : 0, size);
            return NULL;
        }
    }
    return "is neither true nor false";
}

static const char *store_float(const ValueType *type, ExactNumber number, uint8_t *bytes)
{
    FloatBits value = 0;
    FloatStatus status = float_from_digits(type->float_type, number.is_negative, number.digits,
                                           number.exponent, FLOAT_ROUND, &value);
    memcpy(bytes, &value, type->size);
    return status == FLOAT_OK         ? NULL
           : status == FLOAT_OVERFLOW ? "is too large for this type of float"
                                      : "is too near zero for this type of float";
}

static const char *store_number(ValueReader *reader, const ValueForm *form, Text text,
                                bool is_number, uint8_t *bytes)
{
    bool is_float = form->type->kind == VALUE_FLOAT;
    ExactNumber number;
    const char *fault =
        spelling_read_number(is_number ? &(Spelling){'.'} : &reader->spelling, text,
                             !is_float && form->scale <= 0, &reader->scratch, &number);
    if (fault || is_float)
        return fault ?: store_float(form->type, number, bytes);
    if (number.exponent > 0 && number.exponent + form->scale > 0 && !is_number)
        return "has an exponent, and so may have lost digits in a spreadsheet";
    return number_store(form, number, bytes);
}

const char *value_from_text(ValueReader *reader, const ValueForm *form, Text text, bool is_number,
                            Buffer *record)
{
    ValueKind kind = form->type->kind;
    if (value_kind_is_text(kind))
        return store_characters(reader, form, text, record);
    size_t size = value_form_size(form);
    uint8_t *bytes = (uint8_t *)record->data + record->length - size;
    text = spelling_trim(text);
    if (!text.length && !reader->spelling.takes_empty_as_zero)
        return "is empty; --empty-as-zero makes it zero";
    if (kind == VALUE_LOGICAL)
        return store_logical(text.length ? text : TEXT("0"), size, bytes);
    if (kind != VALUE_TIME)
        return store_number(reader, form, text.length ? text : TEXT("0"), is_number, bytes);
    VmsTime time = 0;
    const char *fault =
        text.length ? date_from_text(text, &reader->spelling.date_order, &time) : NULL;
    bytes_store64(bytes, (uint64_t)time);
    return fault;
}
