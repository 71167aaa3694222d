/* The fewest decimal digits that read back as the same F, D, G or H floating value. */
#pragma once

#include "base/buffer.h"
#include "vax/numbers/float_format.h"

/* The magnitude digits * 10^exponent. The digits do not end in a zero, unless they are zero. */
typedef struct {
    Uint128 digits;
    int exponent;
} FloatDigits;

/* Of several that are equally short, the nearest. A reserved operand gives zero. */
FloatDigits float_shortest(OperandType type, FloatBits value);

/* Appends "-12.5" or "3.0". It is "1.25E+20" if more than `most_whole_digits` would stand before
 * the point, and "1.25E-5" if more than three zeros would follow it. */
void float_shortest_append(Buffer *out, OperandType type, FloatBits value, int most_whole_digits);
