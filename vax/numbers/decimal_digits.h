/* Writes numbers of up to 128 bits in decimal, much faster than printf. */
#pragma once

#include "base/buffer.h"
#include "vax/numbers/wide.h"

enum {
    DECIMAL_DIGITS_ROOM = 40
};

/* Digits end in the middle, so that DECIMAL_DIGITS_ROOM bytes can be copied from any of them. */
typedef struct {
    char characters[2 * DECIMAL_DIGITS_ROOM];
} DecimalDigits;

/* The texts lie in `room`, and have no leading zeros. Zero is "0". */
Text decimal_digits(Uint128 number, DecimalDigits *room);
Text decimal_digits_of_nibbles(Uint128 nibbles, DecimalDigits *room);

/* Appends the number digits / 10^scale, with `scale` digits after the point. `digits` come from one
 * of the functions above. */
void decimal_digits_append(Buffer *out, bool is_negative, Text digits, int scale);
