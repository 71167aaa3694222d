/* Decimal text to floating and back, through whole numbers as long as they need to be. */
#include "vax/numbers/float_text.h"

#include "base/array.h"

enum {
    /* No H value or tie has more significant digits, so further ones cannot change a result. */
    MOST_USEFUL_DIGITS = 12000,
    /* Every type lies between 10^-LARGEST_MAGNITUDE and 10^LARGEST_MAGNITUDE. */
    LARGEST_MAGNITUDE = 5000,
    /* A written exponent stops growing here, far outside any range and any text's length. */
    HUGE_EXPONENT = 1 << 30,
    CHUNK_DIGITS = 9,
    CHUNK = 1000000000,
};

/* A whole number in base 2^32, the lowest limb first and the highest not zero. */
typedef ARRAY(uint32_t) Natural;

static void multiply_add(Natural *number, uint32_t factor, uint32_t addend)
{
    uint64_t carry = addend;
    for (size_t i = 0; i < number->count; i++) {
        carry += (uint64_t)number->items[i] * factor;
        number->items[i] = (uint32_t)carry;
        carry >>= 32;
    }
    if (carry)
        ARRAY_PUSH(number, (uint32_t)carry);
}

/* Gives the remainder. */
static uint32_t divide(Natural *number, uint32_t divisor)
{
    uint64_t rest = 0;
    for (size_t i = number->count; i-- > 0;) {
        rest = rest << 32 | number->items[i];
        number->items[i] = (uint32_t)(rest / divisor);
        rest %= divisor;
    }
    if (number->count && *ARRAY_LAST(number) == 0)
        number->count--;
    return (uint32_t)rest;
}

/* Multiplies by base^power, rounding down. */
static void scale(Natural *number, uint32_t base, long power)
{
    for (long left = labs(power); left > 0;) {
        uint32_t factor = 1;
        for (; left > 0 && factor <= UINT32_MAX / base; left--)
            factor *= base;
        if (power > 0)
            multiply_add(number, factor, 0);
        else
            divide(number, factor);
    }
}

/* The top 128 bits of a number that has at least as many. */
static FloatParts leading_bits(Natural *number)
{
    int zeros = __builtin_clz(*ARRAY_LAST(number));
    scale(number, 2, zeros);
    FloatParts parts = {.exponent = 32 * (int)number->count - zeros};
    for (size_t i = 1; i <= 4; i++)
        parts.fraction = parts.fraction << 32 | number->items[number->count - i];
    return parts;
}

/* The digits are those of `whole` and then those of `fraction`. */
static FloatStatus convert(OperandType type, bool negative, Text whole, Text fraction,
                           long exponent, FloatRounding rounding, FloatBits *result)
{
    Natural number = {0};
    long used = 0;
    exponent = exponent < -HUGE_EXPONENT ? -HUGE_EXPONENT : exponent;
    exponent = exponent > HUGE_EXPONENT ? HUGE_EXPONENT : exponent;
    exponent += (long)whole.length;
    for (size_t i = 0; i < whole.length + fraction.length && used < MOST_USEFUL_DIGITS; i++) {
        char digit = i < whole.length ? whole.start[i] : fraction.start[i - whole.length];
        multiply_add(&number, 10, (uint32_t)(digit - '0'));
        used += number.count != 0;
        exponent--;
    }

    FloatParts parts = {0};
    if (used && labs(used + exponent) > LARGEST_MAGNITUDE) {
        parts = (FloatParts){WIDE_TOP_BIT, (used + exponent < 0 ? -4 : 4) * LARGEST_MAGNITUDE};
    } else if (used) {
        /* Dividing by five loses less than three bits. */
        long spare_bits = 128 + (exponent < 0 ? -3 * exponent : 0);
        scale(&number, 2, spare_bits);
        scale(&number, 5, exponent);
        parts = leading_bits(&number);
        parts.exponent += (int)(exponent - spare_bits);
    }
    ARRAY_FREE(&number);
    parts.negative = negative;
    return float_pack(type, parts, rounding, result);
}

FloatStatus float_from_digits(OperandType type, bool negative, Text digits, long exponent,
                              FloatRounding rounding, FloatBits *result)
{
    return convert(type, negative, digits, TEXT(""), exponent, rounding, result);
}

static bool take(Text *text, char wanted)
{
    if (text->length == 0 || text_upper(text->start[0]) != wanted)
        return false;
    *text = text_slice(*text, 1, text->length);
    return true;
}

/* True for a minus. */
static bool take_sign(Text *text)
{
    return !take(text, '+') && take(text, '-');
}

static bool take_exponent(Text *text, long *exponent)
{
    bool negative = take_sign(text);
    Text digits = text_take_digits(text);
    for (size_t i = 0; i < digits.length && *exponent < HUGE_EXPONENT; i++)
        *exponent = *exponent * 10 + (digits.start[i] - '0');
    if (negative)
        *exponent = -*exponent;
    return digits.length != 0;
}

FloatStatus float_parse(OperandType type, Text text, FloatRounding rounding, FloatBits *result)
{
    bool negative = take_sign(&text);
    Text whole = text_take_digits(&text);
    Text fraction = take(&text, '.') ? text_take_digits(&text) : TEXT("");
    long exponent = 0;
    if (take(&text, 'E') && !take_exponent(&text, &exponent))
        return FLOAT_BAD_TEXT;
    if (text.length != 0 || whole.length + fraction.length == 0)
        return FLOAT_BAD_TEXT;
    return convert(type, negative, whole, fraction, exponent, rounding, result);
}

static Natural natural_of(Uint128 value)
{
    Natural number = {0};
    for (; value; value >>= 32)
        ARRAY_PUSH(&number, (uint32_t)value);
    return number;
}

Uint128 float_scale_exactly(Uint128 number, int twos, int tens)
{
    Natural scaled = natural_of(number);
    twos += tens;
    scale(&scaled, 5, tens > 0 ? tens : 0);
    scale(&scaled, 2, twos);
    scale(&scaled, 5, tens < 0 ? tens : 0);
    Uint128 result = 0;
    for (size_t i = scaled.count; i-- > 0;)
        result = result << 32 | scaled.items[i];
    ARRAY_FREE(&scaled);
    return result;
}

typedef ARRAY(char) Digits;

/* Every digit of a value that is not zero, the lowest first. The lowest counts 10^*exponent. */
static Digits exact_digits(FloatParts parts, int *exponent)
{
    int twos = parts.exponent - 128;
    for (; !(parts.fraction & 1); twos++)
        parts.fraction >>= 1;
    Natural number = natural_of(parts.fraction);
    scale(&number, twos < 0 ? 5 : 2, abs(twos));
    *exponent = twos < 0 ? twos : 0;

    Digits digits = {0};
    while (number.count) {
        uint32_t chunk = divide(&number, CHUNK);
        for (int i = 0; i < CHUNK_DIGITS && (chunk || number.count); i++, chunk /= 10)
            ARRAY_PUSH(&digits, (char)('0' + chunk % 10));
    }
    ARRAY_FREE(&number);
    return digits;
}

static void round_up(char *digits, size_t count, int *exponent)
{
    size_t place = count;
    while (place > 0 && digits[place - 1] == '9')
        digits[--place] = '0';
    if (place > 0) {
        digits[place - 1]++;
        return;
    }
    if (count > 0)
        digits[0] = '1';
    ++*exponent;
}

FloatStatus float_to_digits(OperandType type, FloatBits value, FloatRounding rounding, char *digits,
                            size_t count, int *exponent)
{
    if (float_is_reserved(type, value))
        return FLOAT_RESERVED;
    *exponent = 0;
    Digits exact = {0};
    if (!float_is_zero(type, value))
        exact = exact_digits(float_unpack(type, value), exponent);
    *exponent += (int)exact.count;
    for (size_t i = 0; i < count; i++)
        digits[i] = i < exact.count ? exact.items[exact.count - 1 - i] : '0';
    if (rounding == FLOAT_ROUND && count < exact.count &&
        exact.items[exact.count - 1 - count] >= '5')
        round_up(digits, count, exponent);
    ARRAY_FREE(&exact);
    return FLOAT_OK;
}
