#include "vax/numbers/decimal_digits.h"

#include <stdlib.h>

#include "vax/numbers/decimal_text.h"

enum {
    GROUP = 8 /* digits that are written together */
};

/* Writes a group before `*start`, and gives the number of its leading zeros, less than GROUP. */
static inline unsigned prepend_group(char **start, uint32_t nibbles)
{
    *start -= GROUP;
    decimal_store_bytes(decimal_characters_of(nibbles), (uint8_t *)*start, GROUP);
    return (unsigned)__builtin_clz(nibbles | 1) / 4;
}

Text decimal_digits(Uint128 number, DecimalDigits *room)
{
    char *end = room->characters + DECIMAL_DIGITS_ROOM, *start = end;
    for (; wide_high(number); number /= DECIMAL_TEN_TO_8)
        prepend_group(&start, decimal_eight_digits_of((uint32_t)(number % DECIMAL_TEN_TO_8)));
    uint64_t rest = (uint64_t)number;
    for (; rest >= DECIMAL_TEN_TO_8; rest /= DECIMAL_TEN_TO_8)
        prepend_group(&start, decimal_eight_digits_of((uint32_t)(rest % DECIMAL_TEN_TO_8)));
    unsigned zeros = prepend_group(&start, decimal_eight_digits_of((uint32_t)rest));
    return (Text){start + zeros, (size_t)(end - start) - zeros};
}

Text decimal_digits_of_nibbles(Uint128 nibbles, DecimalDigits *room)
{
    char *end = room->characters + DECIMAL_DIGITS_ROOM, *start = end;
    for (; nibbles > UINT32_MAX; nibbles >>= 4 * GROUP)
        prepend_group(&start, (uint32_t)nibbles);
    unsigned zeros = prepend_group(&start, (uint32_t)nibbles);
    return (Text){start + zeros, (size_t)(end - start) - zeros};
}

/* A copy of a fixed size takes no call. */
static inline char *put_digits(char *to, const char *digits, size_t count)
{
    memcpy(to, digits, DECIMAL_DIGITS_ROOM);
    return to + count;
}

static inline char *put_zeros(char *to, size_t count)
{
    return count ? (char *)memset(to, '0', count) + count : to;
}

void decimal_digits_append(Buffer *out, bool is_negative, Text digits, int scale)
{
    size_t places = (size_t)abs(scale);
    char *to = buffer_extend(out, sizeof "-0." + 2 * DECIMAL_DIGITS_ROOM + places);
    *to = '-';
    to += is_negative;
    if (scale <= 0) {
        to = put_zeros(put_digits(to, digits.start, digits.length),
                       digits.start[0] == '0' ? 0 : places);
    } else if (digits.length > places) {
        to = put_digits(to, digits.start, digits.length - places);
        *to++ = '.';
        to = put_digits(to, digits.start + digits.length - places, places);
    } else {
        *to++ = '0';
        *to++ = '.';
        to = put_digits(put_zeros(to, places - digits.length), digits.start, digits.length);
    }
    out->length = (size_t)(to - out->data);
}
