/* Exact conversion between decimal text and F, D, G and H floating. */
#pragma once

#include "base/text.h"
#include "vax/numbers/float.h"

/* Reads the whole text as [sign] digits [. digits] [E [sign] digits], in either letter case. There
 * must be a digit on one side of the point; anything else is FLOAT_BAD_TEXT. */
FloatStatus float_parse(OperandType type, Text text, FloatRounding rounding, FloatBits *result);

/* The value `digits` * 10^exponent, for callers with a syntax of their own. `digits` holds any
 * number of the characters 0 to 9. */
FloatStatus float_from_digits(OperandType type, bool negative, Text digits, long exponent,
                              FloatRounding rounding, FloatBits *result);

/* Writes the first `count` significant digits of the magnitude, with no NUL, so that it equals
 * 0.digits * 10^*exponent. Zero gives zeros and the exponent 0. */
FloatStatus float_to_digits(OperandType type, FloatBits value, FloatRounding rounding, char *digits,
                            size_t count, int *exponent);

/* number * 2^twos * 10^tens, rounded down. The result must fit. */
Uint128 float_scale_exactly(Uint128 number, int twos, int tens);
