/* Arithmetic on decimal strings. A number is three arguments: sign, power of ten and digits. */
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/characters.h"
#include "runtime/rtl/families.h"

typedef struct {
    bool negative;
    int64_t exponent;
    Text digits; /* without leading zeros, so zero has none */
} Number;

static Number without_trailing_zeros(Number number)
{
    for (; number.digits.length && number.digits.start[number.digits.length - 1] == '0';
         number.exponent++)
        number.digits.length--;
    return number;
}

/* The digits end at the first character that is not a digit. */
static Number number_argument(Call *call, unsigned position)
{
    Text digits = rtl_string(call, position + 2);
    digits.length = characters_span(digits, character_is_digit);
    return (Number){rtl_number(call, position) & 1, rtl_number(call, position + 1),
                    characters_without_leading_zeros(digits)};
}

/* A fixed string is filled with zeros in front. */
static VmsStatus number_result(Call *call, unsigned position, Number number)
{
    if (!number.digits.length)
        number = (Number){.digits = TEXT("0")};
    if (number.digits.length > GUEST_LONGEST_STRING)
        call_stop(call, LONGWORDS(STR$_STRTOOLON));
    if (number.exponent != (int32_t)number.exponent)
        call_stop(call, LONGWORDS(LIB$_INVARG));
    Descriptor string = guest_descriptor(call, call_argument(call, position + 2));
    Buffer *digits = call_buffer(call);
    if (rtl_is_fixed(string) && string.length > number.digits.length)
        buffer_fill(digits, '0', string.length - number.digits.length);
    buffer_append_text(digits, number.digits);
    size_t stored = guest_set_string(call, call_argument(call, position + 2), buffer_text(digits));
    guest_set_long(call, call_argument(call, position), number.negative);
    guest_set_long(call, call_argument(call, position + 1), (uint32_t)number.exponent);
    return stored < digits->length ? STR$_TRU : SS$_NORMAL;
}

/* A working copy of the digits, with one zero in front for a carry and `zeros` zeros after. */
static Buffer *widened(Call *call, Text digits, int64_t zeros)
{
    if (zeros > INT64_C(2) * GUEST_LONGEST_STRING)
        call_stop(call, LONGWORDS(STR$_STRTOOLON));
    Buffer *copy = call_buffer(call);
    buffer_append_byte(copy, '0');
    buffer_append_text(copy, digits);
    buffer_fill(copy, '0', (size_t)zeros);
    return copy;
}

/* Adds `factor` times the digits to the number that ends before `end`. The caller sees to it that
 * the sum fits and is not negative. */
static void accumulate(char *end, Text digits, int factor)
{
    enum {
        BIAS = 10 /* in tens: keeps the dividend positive, so that division rounds down */
    };
    for (int carry = 0; digits.length || carry;) {
        int sum = *--end - '0' + carry + 10 * BIAS;
        if (digits.length)
            sum += factor * (digits.start[--digits.length] - '0');
        *end = (char)('0' + sum % 10);
        carry = sum / 10 - BIAS;
    }
}

static bool is_less(Text a, Text b)
{
    return a.length != b.length ? a.length < b.length : text_compare(a, b) < 0;
}

static Text scaled_to(Call *call, Number number, int64_t exponent)
{
    Buffer *digits = widened(call, number.digits, number.exponent - exponent);
    return characters_without_leading_zeros(buffer_text(digits));
}

static Number add(Call *call, Number a, Number b)
{
    if (!a.digits.length || !b.digits.length)
        return a.digits.length ? a : b;
    int64_t exponent = a.exponent < b.exponent ? a.exponent : b.exponent;
    a.digits = scaled_to(call, a, exponent);
    b.digits = scaled_to(call, b, exponent);
    bool b_is_larger = is_less(a.digits, b.digits);
    Number larger = b_is_larger ? b : a, smaller = b_is_larger ? a : b;
    Buffer *sum = widened(call, larger.digits, 0);
    accumulate(sum->data + sum->length, smaller.digits, a.negative == b.negative ? 1 : -1);
    return (Number){larger.negative, exponent, characters_without_leading_zeros(buffer_text(sum))};
}

static Number multiply(Call *call, Number a, Number b)
{
    Buffer *product = widened(call, TEXT(""), (int64_t)(a.digits.length + b.digits.length));
    for (size_t i = 0; i < b.digits.length; i++)
        accumulate(product->data + 1 + a.digits.length + i + 1, a.digits, b.digits.start[i] - '0');
    return (Number){a.negative != b.negative, a.exponent + b.exponent,
                    characters_without_leading_zeros(buffer_text(product))};
}

/* The quotient, cut off after the digit for 10^exponent. */
static Number divide(Call *call, Number a, Number b, int64_t exponent)
{
    if (!b.digits.length)
        call_stop(call, LONGWORDS(STR$_DIVBY_ZER));
    int64_t shift = a.digits.length ? a.exponent - b.exponent - exponent : 0;
    if (shift < 0)
        a.digits.length -= text_slice(a.digits, 0, (size_t)-shift).length;
    Buffer *rest = widened(call, a.digits, shift < 0 ? 0 : shift), *quotient = call_buffer(call);
    size_t width = b.digits.length + 1;
    for (size_t at = 0; at + width <= rest->length; at++) {
        Text window = {rest->data + at, width};
        uint8_t digit = '0';
        for (; !is_less(characters_without_leading_zeros(window), b.digits); digit++)
            accumulate(rest->data + at + width, b.digits, -1);
        buffer_append_byte(quotient, digit);
    }
    return (Number){a.negative != b.negative, exponent,
                    characters_without_leading_zeros(buffer_text(quotient))};
}

/* Keeps the first `count` digits. */
static Number shorten(Call *call, Number number, size_t count, bool rounds)
{
    if (number.digits.length <= count)
        return number;
    Buffer *kept = widened(call, text_slice(number.digits, 0, count), 0);
    if (rounds && number.digits.start[count] >= '5')
        accumulate(kept->data + kept->length, TEXT("1"), 1);
    return (Number){number.negative, number.exponent + (int64_t)(number.digits.length - count),
                    characters_without_leading_zeros(buffer_text(kept))};
}

static VmsStatus str_add(Call *call)
{
    Number sum = add(call, number_argument(call, 1), number_argument(call, 4));
    return number_result(call, 7, without_trailing_zeros(sum));
}

static VmsStatus str_mul(Call *call)
{
    Number product = multiply(call, number_argument(call, 1), number_argument(call, 4));
    return number_result(call, 7, without_trailing_zeros(product));
}

static VmsStatus str_divide(Call *call)
{
    int64_t places = rtl_number(call, 7);
    Number quotient = divide(call, number_argument(call, 1), number_argument(call, 4), -places - 1);
    if (quotient.digits.length)
        quotient = shorten(call, quotient, quotient.digits.length - 1, rtl_number(call, 8) & 1);
    return number_result(call, 9, quotient);
}

static int64_t magnitude(Number number)
{
    return number.exponent + (int64_t)number.digits.length;
}

/* Whether 1 - a * reciprocal is less than the tolerance. */
static bool is_close(Call *call, Number a, Number reciprocal, Number tolerance)
{
    Number product = multiply(call, a, reciprocal), minus_one = {true, 0, TEXT("1")};
    tolerance.negative = false;
    Number margin = add(call, add(call, product, minus_one), tolerance);
    return margin.digits.length && !margin.negative;
}

/* The result has the fewest digits that leave a remainder less than the second number. */
static VmsStatus str_recip(Call *call)
{
    Number a = number_argument(call, 1), tolerance = number_argument(call, 4);
    Number reciprocal = without_trailing_zeros(
        divide(call, (Number){.digits = TEXT("1")}, a, magnitude(tolerance) - magnitude(a) - 1));
    while (reciprocal.digits.length) {
        Number shorter =
            without_trailing_zeros(shorten(call, reciprocal, reciprocal.digits.length - 1, false));
        if (!is_close(call, a, shorter, tolerance))
            break;
        reciprocal = shorter;
    }
    return number_result(call, 7, reciprocal);
}

static VmsStatus str_round(Call *call)
{
    int32_t places = rtl_number(call, 1);
    if (places < 0)
        call_stop(call, LONGWORDS(LIB$_INVARG));
    bool rounds = !(rtl_number(call, 2) & 1);
    Number rounded = shorten(call, number_argument(call, 3), (size_t)places, rounds);
    /* Rounding 999 up makes one digit too many, a zero. */
    return number_result(call, 6, shorten(call, rounded, (size_t)places, false));
}

#define OPERAND(name) name "sign:long " name "exp:long " name "digits:string "
#define RESULT "csign:>long cexp:>long cdigits:>string"

static const Routine routines[] = {
    {"STR$ADD", str_add, OPERAND("a") OPERAND("b") RESULT},
    {"STR$DIVIDE", str_divide, OPERAND("a") OPERAND("b") "places:long round:long " RESULT},
    {"STR$MUL", str_mul, OPERAND("a") OPERAND("b") RESULT},
    {"STR$RECIP", str_recip, OPERAND("a") OPERAND("b") RESULT},
    {"STR$ROUND", str_round, "places:long truncate:long " OPERAND("a") RESULT},
};

const RoutineFamily family_str_decimal = ROUTINE_FAMILY("Decimal string arithmetic", routines);
