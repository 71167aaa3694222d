/* Decimal numbers of up to 31 digits, as packed strings and as integers.
 *
 * Digits stay in their nibbles. Arithmetic is in decimal_arithmetic.h, and numeric strings in
 * decimal_text.h. A nibble above 9 gives a meaningless result, as on a VAX, and no other harm. */
#pragma once

#include <stdbool.h>

#include "base/bytes.h"
#include "vax/numbers/wide.h"

enum {
    DECIMAL_MOST_DIGITS = 31,
    DECIMAL_SHORT_DIGITS = 15, /* with a sign or a carry, these fill a quadword */
    DECIMAL_PLUS = 0xC,        /* the preferred sign nibbles */
    DECIMAL_MINUS = 0xD,
};

typedef struct {
    Uint128 digits; /* one in each nibble, the units lowest */
    bool negative;
    bool overflow; /* digits that are not zero have been lost from the top */
} Decimal;

/* The bytes of a packed string of `length` digits. */
static inline unsigned decimal_packed_size(unsigned length)
{
    return length / 2 + 1;
}

/* B and D mean minus; A, C, E and F mean plus. */
static inline bool decimal_sign_is_minus(unsigned nibble)
{
    return (1U << DECIMAL_MINUS | 1U << 0xB) >> nibble & 1;
}

/* A big-endian number of up to eight bytes. The pieces do not overlap, and are those that
 * decimal_store_bytes writes, so that the host can forward a store to the next load. */
SPECIALISED uint64_t decimal_load_bytes(const uint8_t *bytes, unsigned size)
{
    if (size == 8)
        return __builtin_bswap64(bytes_load64(bytes));
    uint64_t number = size & 4 ? __builtin_bswap32(bytes_load32(bytes)) : 0;
    if (size & 2)
        number = number << 16 | __builtin_bswap16(bytes_load16(bytes + (size & 4)));
    return size & 1 ? number << 8 | bytes[size - 1] : number;
}

SPECIALISED void decimal_store_bytes(uint64_t number, uint8_t *bytes, unsigned size)
{
    if (size == 8) {
        bytes_store64(bytes, __builtin_bswap64(number));
        return;
    }
    if (size & 1) {
        bytes[size - 1] = (uint8_t)number;
        number >>= 8;
    }
    if (size & 2) {
        bytes_store16(bytes + (size & 4), __builtin_bswap16((uint16_t)number));
        number >>= 16;
    }
    if (size & 4)
        bytes_store32(bytes, __builtin_bswap32((uint32_t)number));
}

/* The nibbles that a number of this length may use. */
SPECIALISED Uint128 decimal_mask(unsigned length)
{
    uint64_t part = ((uint64_t)1 << 4 * (length % 16)) - 1;
    return length <= DECIMAL_SHORT_DIGITS ? part : wide_join(part, UINT64_MAX);
}

SPECIALISED Decimal decimal_load_packed(const uint8_t *packed, unsigned length)
{
    unsigned size = decimal_packed_size(length);
    if (length <= DECIMAL_SHORT_DIGITS) {
        uint64_t nibbles = decimal_load_bytes(packed, size);
        return (Decimal){nibbles >> 4 & decimal_mask(length), decimal_sign_is_minus(nibbles & 0xF)};
    }
    Uint128 nibbles =
        wide_join(decimal_load_bytes(packed, size - 8), decimal_load_bytes(packed + size - 8, 8));
    return (Decimal){nibbles >> 4 & decimal_mask(length), decimal_sign_is_minus(nibbles & 0xF)};
}

/* Stores the low `length` digits and the preferred sign as they are: see decimal_fit. */
SPECIALISED void decimal_store_packed(Decimal value, uint8_t *packed, unsigned length)
{
    unsigned sign = value.negative ? DECIMAL_MINUS : DECIMAL_PLUS;
    unsigned size = decimal_packed_size(length);
    Uint128 nibbles = (value.digits & decimal_mask(length)) << 4 | sign;
    if (length <= DECIMAL_SHORT_DIGITS) {
        decimal_store_bytes((uint64_t)nibbles, packed, size);
    } else {
        decimal_store_bytes(wide_high(nibbles), packed, size - 8);
        decimal_store_bytes((uint64_t)nibbles, packed + size - 8, 8);
    }
}

/* Cuts a result to `length` digits. Zero becomes positive, unless it comes from an overflow. */
SPECIALISED Decimal decimal_fit(Decimal value, unsigned length)
{
    Uint128 digits = value.digits & decimal_mask(length);
    bool overflow = value.overflow | (digits != value.digits);
    return (Decimal){digits, value.negative & (overflow | (digits != 0)), overflow};
}

static const uint64_t DECIMAL_TEN_TO_8 = 100000000, DECIMAL_TEN_TO_16 = 10000000000000000;

/* Converts sixteen decimal digits to binary. Each step merges pairs of lanes: the upper lane has
 * the weight 16, 256 and so on, and the excess over 10, 100 and so on is subtracted. */
static inline uint64_t decimal_binary_of(uint64_t digits)
{
    digits -= (0x10 - 10) * (digits >> 4 & WIDE_LOW_NIBBLES);
    digits -= (0x100 - 100) * (digits >> 8 & WIDE_LOW_BYTES);
    digits -= (0x10000 - 10000) * (digits >> 16 & WIDE_LOW_WORDS);
    return digits - (0x100000000 - DECIMAL_TEN_TO_8) * (digits >> 32);
}

/* Converts a number below 10^8 to digits. Its two halves are divided at once, by multiplying by
 * reciprocals. */
static inline uint32_t decimal_eight_digits_of(uint32_t number)
{
    const uint64_t each_lane = 0x100000001;
    uint64_t lanes = (uint64_t)(number / 10000) << 32 | number % 10000;
    uint64_t tens = lanes * 6554 >> 16 & 0x3FF * each_lane;
    uint64_t hundreds = lanes * 5243 >> 19 & 0x7F * each_lane;
    uint64_t thousands = lanes * 8389 >> 23 & 0xF * each_lane;
    lanes += 0x6 * tens + 0x60 * hundreds + 0x600 * thousands;
    return (uint32_t)(lanes | lanes >> 16);
}

/* Converts a number below 10^16 to digits. */
static inline uint64_t decimal_sixteen_digits_of(uint64_t number)
{
    if (number < DECIMAL_TEN_TO_8)
        return decimal_eight_digits_of((uint32_t)number);
    return (uint64_t)decimal_eight_digits_of((uint32_t)(number / DECIMAL_TEN_TO_8)) << 32 |
           decimal_eight_digits_of((uint32_t)(number % DECIMAL_TEN_TO_8));
}

/* Converts a number below 10^32 to digits. */
SPECIALISED Uint128 decimal_digits_of(Uint128 number)
{
    if (number < DECIMAL_TEN_TO_16)
        return decimal_sixteen_digits_of((uint64_t)number);
    uint64_t high = (uint64_t)(number / DECIMAL_TEN_TO_16);
    return wide_join(decimal_sixteen_digits_of(high),
                     decimal_sixteen_digits_of((uint64_t)number - high * DECIMAL_TEN_TO_16));
}

SPECIALISED Uint128 decimal_magnitude_of(Decimal value)
{
    Uint128 magnitude = decimal_binary_of((uint64_t)value.digits);
    if (wide_high(value.digits))
        magnitude += (Uint128)decimal_binary_of(wide_high(value.digits)) * DECIMAL_TEN_TO_16;
    return magnitude;
}

SPECIALISED Decimal decimal_from_integer(int64_t value)
{
    return (Decimal){decimal_digits_of(value < 0 ? -(uint64_t)value : (uint64_t)value), value < 0};
}

SPECIALISED Int128 decimal_to_integer(Decimal value)
{
    return value.negative ? -(Int128)decimal_magnitude_of(value)
                          : (Int128)decimal_magnitude_of(value);
}
