/* Decimal arithmetic. Sums are made on all the nibbles at once; products and quotients in binary.
 * It is inline because passing a Decimal through memory costs more than most of the operations. */
#pragma once

#include "vax/numbers/decimal.h"

/* Six in each nibble that carries into the next. `carries` has the carry into each bit. */
static inline uint64_t decimal_short_sixes(uint64_t carries)
{
    return (carries >> 4 & 0x11 * WIDE_EACH_BYTE) * 6;
}

static inline Uint128 decimal_sixes(Uint128 carries)
{
    uint64_t high = wide_high(carries);
    return wide_join(decimal_short_sixes(high),
                     decimal_short_sixes((uint64_t)carries) | (high & 1) * 6 << 60);
}

SPECIALISED bool decimal_is_short(Uint128 digits)
{
    return digits <= decimal_mask(DECIMAL_SHORT_DIGITS);
}

/* Adds in decimal. Adding 6 to each nibble makes it carry at ten; the 6 is then subtracted from the
 * nibbles that did not carry. */
SPECIALISED Uint128 decimal_add_digits(Uint128 a, Uint128 b)
{
    if (decimal_is_short(a | b)) {
        uint64_t biased = (uint64_t)a + decimal_short_sixes(UINT64_MAX), sum = biased + (uint64_t)b;
        return sum - decimal_short_sixes(~(sum ^ biased ^ (uint64_t)b));
    }
    Uint128 biased = a + decimal_sixes(~(Uint128)0), sum = biased + b;
    return sum - decimal_sixes(~(sum ^ biased ^ b));
}

SPECIALISED Uint128 decimal_subtract_digits(Uint128 large, Uint128 small)
{
    Uint128 difference = large - small, borrows = difference ^ large ^ small;
    if (decimal_is_short(large | small))
        return (uint64_t)difference - decimal_short_sixes((uint64_t)borrows);
    return difference - decimal_sixes(borrows);
}

SPECIALISED Decimal decimal_add(Decimal a, Decimal b)
{
    if (a.negative == b.negative)
        return (Decimal){decimal_add_digits(a.digits, b.digits), a.negative};
    if (a.digits < b.digits)
        return (Decimal){decimal_subtract_digits(b.digits, a.digits), b.negative};
    return (Decimal){decimal_subtract_digits(a.digits, b.digits), a.negative};
}

static inline Decimal decimal_negate(Decimal value)
{
    return (Decimal){value.digits, !value.negative};
}

/* An integer that orders as the value does, with -0 equal to +0. */
static inline Int128 decimal_rank(Decimal value)
{
    return value.negative ? -(Int128)value.digits : (Int128)value.digits;
}

SPECIALISED Decimal decimal_multiply(Decimal a, Decimal b)
{
    bool negative = a.negative != b.negative;
    uint64_t a_low = decimal_binary_of((uint64_t)a.digits),
             b_low = decimal_binary_of((uint64_t)b.digits);
    Uint128 low = (Uint128)a_low * b_low;
    if (!wide_high(a.digits | b.digits))
        return (Decimal){decimal_digits_of(low), negative};

    /* Long multiplication in base 10^16, of which two places are kept. */
    uint64_t a_high = decimal_binary_of(wide_high(a.digits)),
             b_high = decimal_binary_of(wide_high(b.digits));
    Uint128 middle = (Uint128)a_high * b_low + (Uint128)a_low * b_high + low / DECIMAL_TEN_TO_16;
    return (Decimal){
        .digits = wide_join(decimal_sixteen_digits_of((uint64_t)(middle % DECIMAL_TEN_TO_16)),
                            decimal_sixteen_digits_of((uint64_t)(low % DECIMAL_TEN_TO_16))),
        .negative = negative,
        .overflow = middle >= DECIMAL_TEN_TO_16 || (a_high && b_high),
    };
}

/* Towards zero. The divisor must not be zero. */
SPECIALISED Decimal decimal_divide(Decimal dividend, Decimal divisor)
{
    Uint128 a = decimal_magnitude_of(dividend), b = decimal_magnitude_of(divisor);
    Uint128 quotient = wide_high(a | b) ? a / b : (uint64_t)a / (uint64_t)b;
    return (Decimal){decimal_digits_of(quotient), dividend.negative != divisor.negative};
}

/* Multiplies by 10^places. The digit `round` is added to the highest digit that is dropped. */
SPECIALISED Decimal decimal_shift(Decimal value, int places, unsigned round)
{
    if (places > DECIMAL_MOST_DIGITS || places < -DECIMAL_MOST_DIGITS)
        return (Decimal){0, value.negative, places > 0 && value.digits};
    if (places >= 0)
        return (Decimal){value.digits << 4 * places, value.negative,
                         value.digits > decimal_mask(DECIMAL_MOST_DIGITS - places)};
    Uint128 rounded = decimal_add_digits(value.digits >> 4 * (-places - 1), round);
    return (Decimal){rounded >> 4, value.negative};
}
