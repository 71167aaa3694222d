/* 128-bit integers, which hold an octaword, an H fraction or a whole decimal string. */
#pragma once

#include <stdint.h>

typedef unsigned __int128 Uint128;
typedef __int128 Int128;

#define WIDE_TOP_BIT ((Uint128)1 << 127)

/* For working on all the lanes of a quadword at once. */
static const uint64_t WIDE_EACH_BYTE = 0x0101010101010101, WIDE_LOW_NIBBLES = 0x0F0F0F0F0F0F0F0F,
                      WIDE_LOW_BYTES = 0x00FF00FF00FF00FF, WIDE_LOW_WORDS = 0x0000FFFF0000FFFF;

/* For code whose type or size argument is a constant at each call, and must fold away. */
#define SPECIALISED static inline __attribute__((always_inline))

static inline Uint128 wide_join(uint64_t high, uint64_t low)
{
    return (Uint128)high << 64 | low;
}

static inline uint64_t wide_high(Uint128 value)
{
    return (uint64_t)(value >> 64);
}

/* The value must not be zero. */
static inline unsigned wide_leading_zeros(Uint128 value)
{
    return wide_high(value) ? (unsigned)__builtin_clzll(wide_high(value))
                            : 64 + (unsigned)__builtin_clzll((uint64_t)value);
}

/* The low `count` bits set, for a count below 128. */
static inline Uint128 wide_mask(unsigned count)
{
    return ((Uint128)1 << count) - 1;
}

/* The upper half of the 256-bit product. */
static inline Uint128 wide_multiply_high(Uint128 a, Uint128 b)
{
    Uint128 low = (Uint128)(uint64_t)a * (uint64_t)b;
    Uint128 first = (Uint128)wide_high(a) * (uint64_t)b + wide_high(low);
    Uint128 second = (Uint128)(uint64_t)a * wide_high(b) + (uint64_t)first;
    return (Uint128)wide_high(a) * wide_high(b) + wide_high(first) + wide_high(second);
}

/* high * 2^64 / divisor, where `high` is less than the divisor. Written in C, this would compile to
 * a slow library call. */
static inline uint64_t wide_divide(uint64_t high, uint64_t divisor)
{
#ifdef __x86_64__
    uint64_t low = 0;
    __asm__("divq %2" : "+a"(low), "+d"(high) : "r"(divisor) : "cc");
    return low;
#else
    return (uint64_t)(wide_join(high, 0) / divisor);
#endif
}
