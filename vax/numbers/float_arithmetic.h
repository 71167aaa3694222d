/* Add, subtract, multiply, divide, compare and EMOD in F, D, G and H floating, exact to the bit.
 *
 * With a constant `type` each call shrinks to a few host instructions for ordinary F, D and G
 * values. H, zeros, reserved operands and the ends of the range go to float_compute_wide. */
#pragma once

#include <float.h>
#include <string.h>

#include "vax/numbers/float.h"

typedef enum {
    FLOAT_ADD,
    FLOAT_SUBTRACT,
    FLOAT_MULTIPLY,
    FLOAT_DIVIDE,
} FloatOperation;

/* Any operation on any values, in 128-bit integers. */
FloatStatus float_compute_wide(FloatOperation operation, OperandType type, FloatBits a, FloatBits b,
                               FloatBits *result);

/* With its words exchanged, an F value is the host's float of four times as much. The host rounds
 * a tie to even, where a VAX rounds it away from zero. But a quotient is never a tie; and in a
 * double, a sum or product is either exactly a tie or at least four last places away from one, so
 * growing it by one or two last places moves only the ties. */

static inline float float_f_to_host(uint32_t value)
{
    uint32_t ordered = float_exchange_words(value);
    float result;
    memcpy(&result, &ordered, sizeof result);
    return result;
}

/* False for zero and near the ends of the range, where the two formats differ. */
static inline bool float_f_from_host(float value, FloatBits *result)
{
    const uint32_t exponent_unit = 1 << 24, lowest = 4, highest = 254;
    uint32_t ordered;
    memcpy(&ordered, &value, sizeof ordered);
    if ((ordered << 1) - lowest * exponent_unit >= (highest + 1 - lowest) * exponent_unit)
        return false;
    *result = float_exchange_words(ordered);
    return true;
}

SPECIALISED bool float_compute_f(FloatOperation operation, uint32_t a, uint32_t b,
                                 FloatBits *result)
{
    const double growth = 1 + DBL_EPSILON;
    float x = float_f_to_host(a), y = float_f_to_host(b);
    return float_f_from_host(operation == FLOAT_ADD        ? (float)(((double)x + y) * growth)
                             : operation == FLOAT_SUBTRACT ? (float)(((double)x - y) * growth)
                             : operation == FLOAT_MULTIPLY ? (float)((double)x * y * (growth / 4))
                                                           : x / y * 4,
                             result);
}

/* D and G fractions fit 64 bits with room for a carry and the guard bits. */

typedef struct {
    uint64_t fraction;
    int field;    /* the biased exponent */
    int64_t sign; /* only its own sign counts */
} FloatNarrow;

/* Takes the words in order, most significant first. */
SPECIALISED FloatNarrow float_narrow_unpack(OperandType type, uint64_t ordered)
{
    return (FloatNarrow){
        .fraction = ordered << float_exponent_bits(type) | (uint64_t)1 << 63,
        .field = (int)(ordered << 1 >> (64 - float_exponent_bits(type))),
        .sign = (int64_t)ordered,
    };
}

SPECIALISED FloatNarrow float_narrow_of(OperandType type, FloatBits value)
{
    return float_narrow_unpack(type, float_reverse_words((uint64_t)value));
}

/* The fraction must not be zero. */
static inline FloatNarrow float_narrow_normalize(FloatNarrow value)
{
    int zeros = __builtin_clzll(value.fraction);
    return (FloatNarrow){value.fraction << zeros, value.field - zeros, value.sign};
}

/* Whether a normalized value is in range however it is rounded. */
SPECIALISED bool float_narrow_is_ordinary(OperandType type, FloatNarrow value)
{
    return value.field >= 1 && value.field < 2 * float_bias(type) - 1;
}

/* Packs a normalized value, with its words in order. False near the ends of the range. */
SPECIALISED bool float_narrow_round(OperandType type, FloatNarrow value, uint64_t *ordered)
{
    if (__builtin_expect(!float_narrow_is_ordinary(type, value), false))
        return false;
    /* The hidden bit, and any carry from rounding, add themselves to the exponent. */
    unsigned precision = float_precision(type);
    uint64_t rounded = ((value.fraction >> (63 - precision)) + 1) >> 1;
    uint64_t magnitude = ((uint64_t)(value.field - 1) << (precision - 1)) + rounded;
    magnitude <<= 64 - float_exponent_bits(type) - precision;
    *ordered = magnitude | (value.sign & INT64_MIN);
    return true;
}

/* Normalizes and rounds. False for zero too. */
SPECIALISED bool float_narrow_pack(OperandType type, FloatNarrow value, FloatBits *result)
{
    uint64_t ordered;
    if (!value.fraction || !float_narrow_round(type, float_narrow_normalize(value), &ordered))
        return false;
    *result = float_reverse_words(ordered);
    return true;
}

/* The exact sum, cut short: shifting a negated fraction rounds it down, as the whole must be. */
SPECIALISED FloatNarrow float_narrow_add(FloatNarrow large, FloatNarrow small)
{
    uint64_t opposed = (uint64_t)((large.sign ^ small.sign) >> 63);
    int64_t addend = (int64_t)((small.fraction >> 1 ^ opposed) - opposed);
    int distance = large.field - small.field;
    addend >>= distance < 63 ? distance : 63;
    return (FloatNarrow){(large.fraction >> 1) + (uint64_t)addend, large.field + 1, large.sign};
}

SPECIALISED FloatNarrow float_narrow_multiply(OperandType type, FloatNarrow a, FloatNarrow b)
{
    return (FloatNarrow){wide_high((Uint128)a.fraction * b.fraction),
                         a.field + b.field - float_bias(type), a.sign ^ b.sign};
}

SPECIALISED FloatNarrow float_narrow_divide(OperandType type, FloatNarrow a, FloatNarrow b)
{
    return (FloatNarrow){wide_divide(a.fraction >> 1, b.fraction),
                         a.field - b.field + float_bias(type) + 1, a.sign ^ b.sign};
}

/* For D and G values that are not zero, with their words in order. */
SPECIALISED bool float_compute_in_order(FloatOperation operation, OperandType type, uint64_t a,
                                        uint64_t b, uint64_t *result)
{
    if (operation == FLOAT_ADD || operation == FLOAT_SUBTRACT) {
        b ^= operation == FLOAT_SUBTRACT ? INT64_MIN : 0;
        /* Orders the operands by magnitude without a branch, which the host would often
         * mispredict. */
        uint64_t exchange = (a ^ b) & -(uint64_t)(a << 1 < b << 1), large = a ^ exchange,
                 small = b ^ exchange;
        FloatNarrow sum =
            float_narrow_add(float_narrow_unpack(type, large), float_narrow_unpack(type, small));
        return __builtin_expect(sum.fraction != 0, true) &&
               float_narrow_round(type, float_narrow_normalize(sum), result);
    }
    FloatNarrow x = float_narrow_unpack(type, a), y = float_narrow_unpack(type, b);
    FloatNarrow value = operation == FLOAT_MULTIPLY ? float_narrow_multiply(type, x, y)
                                                    : float_narrow_divide(type, x, y);
    /* At most one bit is missing from the top. */
    uint64_t missing = (uint64_t) ~((int64_t)value.fraction >> 63);
    value.fraction += value.fraction & missing;
    value.field += (int)missing;
    return float_narrow_round(type, value, result);
}

/* The fast path for ordinary values. False if the caller must use float_compute_wide. */
SPECIALISED bool float_compute_ordinary(FloatOperation operation, OperandType type, FloatBits a,
                                        FloatBits b, FloatBits *result)
{
    if (type == TYPE_H || float_is_zero(type, a) || float_is_zero(type, b))
        return false;
    if (type == TYPE_F)
        return float_compute_f(operation, (uint32_t)a, (uint32_t)b, result);
    uint64_t ordered;
    if (!float_compute_in_order(operation, type, float_reverse_words((uint64_t)a),
                                float_reverse_words((uint64_t)b), &ordered))
        return false;
    *result = float_reverse_words(ordered);
    return true;
}

/* a + b, a - b, a * b or a / b. */
SPECIALISED FloatStatus float_compute(FloatOperation operation, OperandType type, FloatBits a,
                                      FloatBits b, FloatBits *result)
{
    if (__builtin_expect(float_compute_ordinary(operation, type, a, b, result), type != TYPE_H))
        return FLOAT_OK;
    FloatBits wide = 0; /* so that the caller's result can stay in a register */
    FloatStatus status = float_compute_wide(operation, type, a, b, &wide);
    if (status == FLOAT_OK || status == FLOAT_UNDERFLOW)
        *result = wide;
    return status;
}

#define float_add(...) float_compute(FLOAT_ADD, __VA_ARGS__)
#define float_subtract(...) float_compute(FLOAT_SUBTRACT, __VA_ARGS__)
#define float_multiply(...) float_compute(FLOAT_MULTIPLY, __VA_ARGS__)
#define float_divide(...) float_compute(FLOAT_DIVIDE, __VA_ARGS__)

/* The top bits of EMOD's byte or word operand, which lengthen a fraction to the type's width. */
SPECIALISED unsigned float_extension_bits(OperandType type, unsigned extension)
{
    return extension >> (-float_exponent_bits(type) % 8);
}

/* EMOD on any values, in 128-bit integers. */
FloatStatus float_extended_modulus_wide(OperandType type, FloatBits multiplier, unsigned extension,
                                        FloatBits multiplicand, FloatInteger *integer,
                                        FloatBits *fraction);

/* EMOD splits a product into integer and fraction. This is the short way, for an integer that fits
 * a longword and an ordinary fraction. False where float_extended_modulus_wide must decide. */
SPECIALISED bool float_extended_modulus_ordinary(OperandType type, FloatBits multiplier,
                                                 unsigned extension, FloatBits multiplicand,
                                                 int32_t *integer, FloatBits *fraction)
{
    if (type == TYPE_H || float_is_zero(type, multiplier) || float_is_zero(type, multiplicand))
        return false;
    unsigned unused = 64 - 8 * operand_type_size(type);
    FloatNarrow extended = float_narrow_of(type, multiplier);
    extended.fraction |= (uint64_t)float_extension_bits(type, extension) << unused;
    FloatNarrow product =
        float_narrow_multiply(type, extended, float_narrow_of(type, multiplicand));
    product.fraction &= UINT64_MAX << unused;

    int whole_bits = product.field > float_bias(type) ? product.field - float_bias(type) : 0;
    if (whole_bits > 31)
        return false;
    int32_t magnitude = (int32_t)(product.fraction >> 1 >> (63 - whole_bits));
    *integer = product.sign < 0 ? -magnitude : magnitude;
    product.fraction <<= whole_bits;
    product.field -= whole_bits;
    return float_narrow_pack(type, product, fraction);
}

/* An integer that orders as the value does. */
SPECIALISED Int128 float_rank(OperandType type, FloatBits value)
{
    if (float_is_zero(type, value))
        return 0;
    Int128 magnitude = (Int128)(float_in_order(type, value) & ~WIDE_TOP_BIT);
    return float_is_negative(value) ? -magnitude : magnitude;
}

/* *order is -1, 0 or 1 as a is less than, equal to or greater than b. */
SPECIALISED FloatStatus float_compare(OperandType type, FloatBits a, FloatBits b, int *order)
{
    if (float_is_reserved(type, a) || float_is_reserved(type, b))
        return FLOAT_RESERVED;
    Int128 x = float_rank(type, a), y = float_rank(type, b);
    *order = (x > y) - (x < y);
    return FLOAT_OK;
}
