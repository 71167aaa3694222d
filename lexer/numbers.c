#include "lexer/numbers.h"

#include "lexer/cursor.h"

enum {
    SAFE_DIGITS = 16
};

static unsigned digit_value(char c)
{
    if (character_is(c, CHARACTER_DIGIT))
        return (unsigned)(c - '0');
    return (unsigned)(text_upper(c) - 'A') < 26 ? (unsigned)(text_upper(c) - 'A') + 10 : UINT8_MAX;
}

NumberStatus number_read(Text digits, unsigned radix, Uint128 *value)
{
    const Uint128 safe = ~(Uint128)0 >> 8; /* one more digit cannot overflow this */
    *value = 0;
    if (radix == RADIX_ASCII) {
        if (digits.length > sizeof *value)
            return NUMBER_TOO_LARGE;
        memcpy(value, digits.start, digits.length);
        return NUMBER_OK;
    }
    size_t count = digits.length - (digits.start[digits.length - 1] == '.');

    /* Most numbers are short, and their digits cannot overflow 64 bits. */
    size_t i = 0;
    uint64_t low = 0;
    for (; i < count && i < SAFE_DIGITS; i++) {
        unsigned digit = digit_value(digits.start[i]);
        if (digit >= radix)
            return NUMBER_BAD_DIGIT;
        low = low * radix + digit;
    }
    for (*value = low; i < count; i++) {
        unsigned digit = digit_value(digits.start[i]);
        if (digit >= radix)
            return NUMBER_BAD_DIGIT;
        if (*value > safe && *value > (~(Uint128)0 - digit) / radix)
            return NUMBER_TOO_LARGE;
        *value = *value * radix + digit;
    }
    return NUMBER_OK;
}
