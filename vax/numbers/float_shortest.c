/* A value is what all the numbers in an interval round to. As a VAX rounds halves away from zero,
 * the interval includes its lower end and not its upper. It is scaled by the power of ten that
 * makes it from 1 to 10 wide. Then it holds at most one multiple of ten, which is the answer if it
 * is there; otherwise the answer is the whole number nearest to the value.
 *
 * For F, D and G the scaling multiplies by a 128-bit power of five. That is short of the truth by
 * far less than DOUBT, and only a product so near to the next whole number is worked out exactly.
 */
#include "vax/numbers/float_shortest.h"

#include <assert.h>

#include "vax/numbers/decimal_digits.h"
#include "vax/numbers/float_text.h"

enum {
    POWER_STEP = 27, /* 5^27 fits a quadword */
    LOWEST_STEP = -12,
    DOUBT = 1 << 8, /* in units of 2^-64 */
    MOST_LEADING_ZEROS = 3,
};

/* The number significand * 2^exponent, with the top bit of the significand set. */
typedef struct {
    Uint128 significand;
    int exponent;
} Power;

#define POWER(high, low, exponent)                                                                 \
    {                                                                                              \
        (Uint128)(high) << 64 | (low), exponent                                                    \
    }

/* 5^(POWER_STEP * n), rounded down, for n from LOWEST_STEP on. */
static const Power large_powers[] = {
    POWER(0xCF42894A5DCE35EA, 0x52064CAC828675B9, -880),
    POWER(0xA76C582338ED2621, 0xAF2AF2B80AF6F24E, -817),
    POWER(0x873E4F75E2224E68, 0x5A7744A6E804A291, -754),
    POWER(0xDA7F5BF590966848, 0xAF39A475506A899E, -692),
    POWER(0xB080392CC4349DEC, 0xBD8D794D96AACFB3, -629),
    POWER(0x8E938662882AF53E, 0x547EB47B7282EE9C, -566),
    POWER(0xE65829B3046B0AFA, 0x0CB4A5A3112A5112, -504),
    POWER(0xBA121A4650E4DDEB, 0x92F34D62616CE413, -441),
    POWER(0x964E858C91BA2655, 0x3A6A07F8D510F86F, -378),
    POWER(0xF2D56790AB41C2A2, 0xFAE27299423FB9C3, -316),
    POWER(0xC428D05AA4751E4C, 0xAA97E14C3C26B886, -253),
    POWER(0x9E74D1B791E07E48, 0x775EA264CF55347D, -190),
    POWER(0x8000000000000000, 0x0000000000000000, -127),
    POWER(0xCECB8F27F4200F3A, 0x0000000000000000, -65),
    POWER(0xA70C3C40A64E6C51, 0x999090B65F67D924, -2),
    POWER(0x86F0AC99B4E8DAFD, 0x69A028BB3DED71A3, 61),
    POWER(0xDA01EE641A708DE9, 0xE80E6F4820CC9495, 123),
    POWER(0xB01AE745B101E9E4, 0x5EC05DCFF72E7F8F, 186),
    POWER(0x8E41ADE9FBEBC27D, 0x14588F13BE847307, 249),
    POWER(0xE5D3EF282A242E81, 0x8F1668C8A86DA5FA, 311),
    POWER(0xB9A74A0637CE2EE1, 0x6D953E2BD7173692, 374),
    POWER(0x95F83D0A1FB69CD9, 0x4ABDAF101564F98E, 437),
    POWER(0xF24A01A73CF2DCCF, 0xBC633B39673C8CEC, 499),
    POWER(0xC3B8358109E84F07, 0x0A862F80EC4700C8, 562),
    POWER(0x9E19DB92B4E31BA9, 0x6C07A2C26A8346D1, 625),
};

/* The top 128 of the product's 192 bits. */
static inline Uint128 multiply_top(Uint128 wide, uint64_t factor)
{
    return (Uint128)wide_high(wide) * factor + wide_high((Uint128)(uint64_t)wide * factor);
}

static inline Power power_of_five(int exponent)
{
    static const uint64_t small[] = {1, 5, 25, 125, 625, 3125, 15625, 78125, 390625};
    static const uint64_t medium[] = {1, 1953125, 3814697265625};
    unsigned place = (unsigned)(exponent - LOWEST_STEP * POWER_STEP), rest = place % POWER_STEP;
    Power large = large_powers[place / POWER_STEP];
    uint64_t factor = small[rest % 9] * medium[rest / 9];
    int zeros = __builtin_clzll(factor);
    Uint128 product = multiply_top(large.significand, factor << zeros);
    int lost = !(product & WIDE_TOP_BIT);
    return (Power){product << lost, large.exponent + 64 - zeros - lost};
}

/* The factor 2^twos * 10^tens. */
typedef struct {
    int twos, tens;
    Power five; /* 5^tens; not for H */
} Scaling;

static bool scales_to_whole(Uint128 number, const Scaling *scaling)
{
    int zeros = (uint64_t)number ? __builtin_ctzll((uint64_t)number)
                                 : 64 + __builtin_ctzll(wide_high(number));
    if (zeros + scaling->twos + scaling->tens < 0)
        return false;
    for (int fives = scaling->tens; fives < 0; fives++, number /= 5)
        if (number % 5)
            return false;
    return true;
}

SPECIALISED Uint128 scale_down(OperandType type, Uint128 number, const Scaling *scaling)
{
    if (type == TYPE_H)
        return float_scale_exactly(number, scaling->twos, scaling->tens);
    int shift = scaling->five.exponent + scaling->twos + scaling->tens + 128;
    assert(shift >= -1 && shift <= 6);
    Uint128 product = multiply_top(scaling->five.significand >> 1, (uint64_t)number << (shift + 1));
    if ((uint64_t)product < UINT64_MAX - DOUBT)
        return wide_high(product);
    return (uint64_t)(scales_to_whole(number, scaling)
                          ? wide_high(product) + 1
                          : float_scale_exactly(number, scaling->twos, scaling->tens));
}

SPECIALISED Uint128 scale_up(OperandType type, Uint128 number, const Scaling *scaling)
{
    return scale_down(type, number, scaling) + !scales_to_whole(number, scaling);
}

/* The digits are not zero. */
SPECIALISED FloatDigits without_zeros(OperandType type, Uint128 digits, int exponent)
{
    if (type == TYPE_H) {
        for (; digits % 10 == 0; digits /= 10)
            exponent++;
        return (FloatDigits){digits, exponent};
    }
    uint64_t narrow = (uint64_t)digits;
    for (; narrow % 10000 == 0; narrow /= 10000)
        exponent += 4;
    for (; narrow % 10 == 0; narrow /= 10)
        exponent++;
    return (FloatDigits){narrow, exponent};
}

/* The greatest n with 10^n <= 2^exponent, for every exponent that H has. */
static inline int floor_log10_of_power_of_two(int exponent)
{
    return (int)(exponent * INT64_C(1292913986) >> 32);
}

/* Numbers count in quarters of the last place. Below a power of two, values lie twice as close;
 * so that interval may hold no whole number, and need one more digit. */
SPECIALISED FloatDigits shortest(OperandType type, FloatBits value)
{
    FloatParts parts = float_unpack(type, value);
    if (!parts.fraction)
        return (FloatDigits){0};
    int last_place = parts.exponent - (int)float_precision(type);
    Uint128 middle = parts.fraction >> (128 - float_precision(type)) << 2;
    Uint128 bottom = middle - (parts.fraction == WIDE_TOP_BIT ? 1 : 2);
    for (Scaling scaling = {last_place - 2, -floor_log10_of_power_of_two(last_place)};;
         scaling.tens++) {
        if (type != TYPE_H)
            scaling.five = power_of_five(scaling.tens);
        Uint128 lowest = scale_up(type, bottom, &scaling);
        Uint128 highest = scale_up(type, middle + 2, &scaling) - 1;
        if (lowest > highest)
            continue;
        Uint128 round = highest - (type == TYPE_H ? highest % 10 : (uint64_t)highest % 10);
        if (round >= lowest)
            return without_zeros(type, round, -scaling.tens);
        Uint128 nearest = (scale_down(type, 2 * middle, &scaling) + 1) / 2;
        return (FloatDigits){nearest < lowest ? lowest : nearest, -scaling.tens};
    }
}

FloatDigits float_shortest(OperandType type, FloatBits value)
{
    return FLOAT_FOR_TYPE(type, shortest, value);
}

void float_shortest_append(Buffer *out, OperandType type, FloatBits value, int most_whole_digits)
{
    FloatDigits number = float_shortest(type, value);
    DecimalDigits room;
    Text digits = decimal_digits(number.digits, &room);
    int whole = (int)digits.length + number.exponent;
    bool is_negative = number.digits && float_is_negative(value);
    bool is_plain = whole >= -MOST_LEADING_ZEROS && whole <= most_whole_digits;
    int scale = is_plain ? -number.exponent : (int)digits.length - 1;
    decimal_digits_append(out, is_negative, digits, scale);
    if (scale <= 0)
        buffer_append_text(out, TEXT(".0"));
    if (!is_plain)
        buffer_format(out, "E%+d", whole - 1);
}
