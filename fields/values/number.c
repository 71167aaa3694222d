/* The signs of numeric strings are those of the VAX MACRO and Instruction Set Reference Manual. */
#include "fields/values/number.h"

#include <assert.h>

#include "vax/numbers/decimal_digits.h"
#include "vax/numbers/decimal_text.h"

enum {
    UNSIGNED_PACKED = 0xF
};

#define TOO_LARGE "does not fit"

/* The character that holds both a sign and a digit: by ValueSign, by minus, and by the digit. */
static const char signed_digits[][2][11] = {
    [SIGN_OVERPUNCHED] = {"{ABCDEFGHI", "}JKLMNOPQR"},
    [SIGN_ZONED] = {"0123456789", "pqrstuvwxy"},
};

static unsigned bit_count(const ValueForm *form)
{
    return form->type->kind == VALUE_BITS ? form->length : 8 * form->type->size;
}

static Uint128 load_bits(const ValueForm *form, const uint8_t *bytes)
{
    switch (form->type->size) {
    case sizeof(uint16_t):
        return bytes_load16(bytes);
    case sizeof(uint32_t):
        return bytes_load32(bytes);
    default:
        break;
    }
    Uint128 bits = 0;
    memcpy(&bits, bytes, value_form_size(form));
    return bits >> form->first_bit;
}

static const char *integer_to_text(const ValueForm *form, const uint8_t *bytes, Buffer *out)
{
    unsigned unused = 128 - bit_count(form);
    Uint128 top = load_bits(form, bytes) << unused;
    bool is_negative = !form->type->is_unsigned && (top & WIDE_TOP_BIT);
    DecimalDigits room;
    Text digits = decimal_digits((is_negative ? -top : top) >> unused, &room);
    decimal_digits_append(out, is_negative, digits, form->scale);
    return NULL;
}

static const char *append_decimal(const ValueForm *form, Decimal value, Buffer *out)
{
    DecimalDigits room;
    decimal_digits_append(out, value.negative && value.digits,
                          decimal_digits_of_nibbles(value.digits, &room), form->scale);
    return NULL;
}

static bool has_nibble_above_nine(uint64_t nibbles)
{
    return nibbles & (nibbles << 1 | nibbles << 2) & 0x8888888888888888;
}

static const char *packed_to_text(const ValueForm *form, const uint8_t *bytes, Buffer *out)
{
    Decimal value = decimal_load_packed(bytes, form->length);
    if (has_nibble_above_nine((uint64_t)value.digits) ||
        has_nibble_above_nine(wide_high(value.digits)))
        return "a packed decimal has a wrong digit";
    if ((bytes[form->length / 2] & 0xF) <= 9)
        return "a packed decimal has no sign";
    if (form->length % 2 == 0 && bytes[0] >> 4)
        return "a packed decimal has one digit too many";
    return append_decimal(form, value, out);
}

/* Makes the character a plain digit. True if it meant minus. */
static bool take_sign_from_digit(ValueSign sign, uint8_t *character)
{
    if (sign == SIGN_OVERPUNCHED && *character && strchr("[?", *character))
        *character = '{';
    if (sign == SIGN_OVERPUNCHED && *character && strchr("]:!", *character))
        *character = '}';
    for (int is_minus = 0; is_minus < 2; is_minus++) {
        const char *found = memchr(signed_digits[sign][is_minus], *character, 10);
        if (found) {
            *character = (uint8_t)('0' + (found - signed_digits[sign][is_minus]));
            return is_minus;
        }
    }
    return false;
}

/* Blanks before the digits count as zeros. */
static const char *numeric_to_text(const ValueForm *form, const uint8_t *bytes, Buffer *out)
{
    const ValueType *type = form->type;
    uint8_t digits[DECIMAL_MOST_DIGITS];
    unsigned count = form->length;
    assert(count >= 1 && count <= DECIMAL_MOST_DIGITS);
    memcpy(digits, bytes + (type->sign == SIGN_SEPARATE && type->has_sign_first), count);

    Decimal value = {0};
    if (type->sign == SIGN_SEPARATE) {
        uint8_t sign = bytes[type->has_sign_first ? 0 : count];
        if (sign != '+' && sign != '-' && sign != ' ')
            return "a numeric string has no sign";
        value.negative = sign == '-';
    } else if (type->sign != SIGN_NONE) {
        value.negative =
            take_sign_from_digit(type->sign, &digits[type->has_sign_first ? 0 : count - 1]);
    }
    for (unsigned i = 0; i + 1 < count && digits[i] == ' '; i++)
        digits[i] = '0';
    if (!decimal_read_digits(digits, count, &value.digits))
        return "a numeric string has a wrong digit";
    return append_decimal(form, value, out);
}

const char *number_to_text(const ValueForm *form, const uint8_t *bytes, Buffer *out)
{
    ValueKind kind = form->type->kind;
    return kind == VALUE_PACKED    ? packed_to_text(form, bytes, out)
           : kind == VALUE_NUMERIC ? numeric_to_text(form, bytes, out)
                                   : integer_to_text(form, bytes, out);
}

/* The number times 10^scale, which must be whole. */
static const char *scaled_magnitude(ExactNumber number, int scale, Uint128 *magnitude)
{
    long zeros = number.exponent + scale;
    for (; zeros < 0 && number.digits.length; zeros++)
        if (number.digits.start[--number.digits.length] != '0')
            return scale ? "has more decimal places than the field" : "is not a whole number";
    *magnitude = 0;
    for (size_t i = 0; i < number.digits.length || (*magnitude && zeros-- > 0); i++) {
        unsigned digit = i < number.digits.length ? (unsigned)(number.digits.start[i] - '0') : 0;
        if (*magnitude > ~(Uint128)0 / 10 ||
            __builtin_add_overflow(*magnitude * 10, digit, magnitude))
            return TOO_LARGE;
    }
    return NULL;
}

static const char *store_integer(const ValueForm *form, bool is_negative, Uint128 magnitude,
                                 uint8_t *bytes)
{
    Uint128 mask = ~(Uint128)0 >> (128 - bit_count(form)), bits = 0;
    if (magnitude > (form->type->is_unsigned ? mask : mask / 2 + is_negative))
        return TOO_LARGE;
    size_t size = value_form_size(form);
    memcpy(&bits, bytes, size);
    bits &= ~(mask << form->first_bit);
    bits |= ((is_negative ? -magnitude : magnitude) & mask) << form->first_bit;
    memcpy(bytes, &bits, size);
    return NULL;
}

static void store_numeric(const ValueForm *form, Decimal value, uint8_t *bytes)
{
    const ValueType *type = form->type;
    bool is_separate = type->sign == SIGN_SEPARATE;
    decimal_write_digits(value.digits, bytes + (is_separate && type->has_sign_first), form->length);
    uint8_t *sign = &bytes[type->has_sign_first ? 0 : value_form_size(form) - 1];
    if (is_separate)
        *sign = value.negative ? '-' : '+';
    else if (type->sign != SIGN_NONE)
        *sign = (uint8_t)signed_digits[type->sign][value.negative][*sign - '0'];
}

static const char *store_decimal(const ValueForm *form, bool is_negative, Uint128 magnitude,
                                 uint8_t *bytes)
{
    if (magnitude >= (Uint128)DECIMAL_TEN_TO_16 * DECIMAL_TEN_TO_16)
        return TOO_LARGE;
    Decimal value = decimal_fit((Decimal){decimal_digits_of(magnitude), is_negative}, form->length);
    if (value.overflow)
        return TOO_LARGE;
    if (form->type->kind == VALUE_NUMERIC) {
        store_numeric(form, value, bytes);
        return NULL;
    }
    decimal_store_packed(value, bytes, form->length);
    if (form->type->is_unsigned)
        bytes[form->length / 2] |= UNSIGNED_PACKED;
    return NULL;
}

const char *number_store(const ValueForm *form, ExactNumber number, uint8_t *bytes)
{
    Uint128 magnitude;
    const char *fault = scaled_magnitude(number, form->scale, &magnitude);
    if (fault)
        return fault;
    bool is_negative = number.is_negative && magnitude;
    if (is_negative && form->type->is_unsigned)
        return "is negative, and the field has no sign";
    bool is_decimal = form->type->kind == VALUE_PACKED || form->type->kind == VALUE_NUMERIC;
    return (is_decimal ? store_decimal : store_integer)(form, is_negative, magnitude, bytes);
}
