/* Floating arithmetic on 128-bit fractions: all of H, the unusual cases of the other types, EMOD
 * and POLY. Every step rounds towards zero and keeps enough bits for float_pack to round. */
#include "vax/numbers/float_arithmetic.h"

#include "base/bytes.h"

SPECIALISED FloatParts normalized(FloatParts parts)
{
    return parts.fraction ? float_normalize(parts) : (FloatParts){0};
}

/* Both fractions must end in a zero bit. */
SPECIALISED FloatParts add(FloatParts a, FloatParts b)
{
    if (!a.fraction || !b.fraction)
        return a.fraction ? a : b;
    bool b_is_larger = a.exponent != b.exponent ? b.exponent > a.exponent : b.fraction > a.fraction;
    FloatParts large = b_is_larger ? b : a, small = b_is_larger ? a : b;
    int distance = large.exponent - small.exponent;
    Int128 addend = (Int128)(small.fraction >> 1);
    if (a.negative != b.negative)
        addend = -addend;
    addend >>= distance < 127 ? distance : 127;
    large.fraction = (large.fraction >> 1) + (Uint128)addend;
    large.exponent++;
    return normalized(large);
}

/* The product, cut to `bits` bits before it is normalized. */
SPECIALISED FloatParts multiply(FloatParts a, FloatParts b, unsigned bits)
{
    Uint128 product = wide_multiply_high(a.fraction, b.fraction) & ~wide_mask(128 - bits);
    return normalized((FloatParts){product, a.exponent + b.exponent, a.negative != b.negative});
}

/* One step of long division in base 2^64. The divisor's top bit is set, and exceeds *remainder. */
static inline uint64_t next_quotient_digit(Uint128 *remainder, Uint128 divisor)
{
    uint64_t high = wide_high(divisor), low = (uint64_t)divisor;
    uint64_t digit = wide_high(*remainder) < high ? (uint64_t)(*remainder / high) : UINT64_MAX;
    Uint128 rest = *remainder - (Uint128)digit * high;
    while (!wide_high(rest) && (Uint128)digit * low > rest << 64) {
        digit--;
        rest += high;
    }
    *remainder = (rest << 64) - (Uint128)digit * low;
    return digit;
}

SPECIALISED FloatParts divide(FloatParts a, FloatParts b)
{
    Uint128 remainder = a.fraction >> 1;
    uint64_t high = next_quotient_digit(&remainder, b.fraction);
    uint64_t low = next_quotient_digit(&remainder, b.fraction);
    return normalized(
        (FloatParts){wide_join(high, low), a.exponent - b.exponent + 1, a.negative != b.negative});
}

SPECIALISED FloatStatus compute(OperandType type, FloatOperation operation, FloatBits a,
                                FloatBits b, FloatBits *result)
{
    if (float_is_reserved(type, a) || float_is_reserved(type, b))
        return FLOAT_RESERVED;
    if (operation == FLOAT_DIVIDE && float_is_zero(type, b))
        return FLOAT_DIVIDE_BY_ZERO;
    FloatParts x = float_unpack(type, a), y = float_unpack(type, b);
    y.negative ^= operation == FLOAT_SUBTRACT;
    FloatParts exact = operation == FLOAT_MULTIPLY ? multiply(x, y, 128)
                       : operation == FLOAT_DIVIDE ? divide(x, y)
                                                   : add(x, y);
    return float_pack(type, exact, FLOAT_ROUND, result);
}

FloatStatus float_compute_wide(FloatOperation operation, OperandType type, FloatBits a, FloatBits b,
                               FloatBits *result)
{
    return FLOAT_FOR_TYPE(type, compute, operation, a, b, result);
}

SPECIALISED FloatStatus extended_modulus(OperandType type, FloatBits multiplier, unsigned extension,
                                         FloatBits multiplicand, FloatInteger *integer,
                                         FloatBits *fraction)
{
    if (float_is_reserved(type, multiplier) || float_is_reserved(type, multiplicand))
        return FLOAT_RESERVED;
    FloatParts extended = float_unpack(type, multiplier);
    unsigned width = 8 * operand_type_size(type);
    if (extended.fraction)
        extended.fraction |= (Uint128)float_extension_bits(type, extension) << (128 - width);

    FloatParts product = multiply(extended, float_unpack(type, multiplicand), width);
    *integer = float_integer_part(product, FLOAT_TRUNCATE);
    if (product.exponent > 0) {
        product.fraction = product.exponent < 128 ? product.fraction << product.exponent : 0;
        product.exponent = 0;
    }
    return float_pack(type, normalized(product), FLOAT_ROUND, fraction);
}

FloatStatus float_extended_modulus_wide(OperandType type, FloatBits multiplier, unsigned extension,
                                        FloatBits multiplicand, FloatInteger *integer,
                                        FloatBits *fraction)
{
    return FLOAT_FOR_TYPE(type, extended_modulus, multiplier, extension, multiplicand, integer,
                          fraction);
}

/* POLY keeps one bit less of each product than the type is wide. */
SPECIALISED unsigned polynomial_product_bits(OperandType type)
{
    return 8 * operand_type_size(type) - 1;
}

SPECIALISED FloatBits coefficient_at(OperandType type, const uint8_t *table, unsigned term)
{
    table += term * operand_type_size(type);
    if (type == TYPE_F)
        return bytes_load32(table);
    return wide_join(type == TYPE_H ? bytes_load64(table + 8) : 0, bytes_load64(table));
}

/* *sum = *sum * argument + coefficient, rounded once. False if anything is out of the ordinary. */
SPECIALISED bool narrow_polynomial_step(OperandType type, FloatNarrow argument,
                                        FloatBits coefficient, FloatNarrow *sum)
{
    const uint64_t top_bit = (uint64_t)1 << 63, last_place = top_bit >> (float_precision(type) - 1);
    FloatNarrow next = float_narrow_multiply(type, argument, *sum);
    next.fraction &= UINT64_MAX << (64 - polynomial_product_bits(type));
    FloatNarrow addend = float_narrow_of(type, coefficient);
    if (float_is_zero(type, coefficient)) {
        if (float_is_negative(coefficient))
            return false;
    } else if (addend.field > next.field) { /* as in any series that converges */
        next = float_narrow_add(addend, next);
    } else {
        next = float_narrow_normalize(next);
        bool addend_is_larger = addend.field != next.field ? addend.field > next.field
                                                           : addend.fraction > next.fraction;
        next = addend_is_larger ? float_narrow_add(addend, next) : float_narrow_add(next, addend);
    }
    if (next.fraction == 0)
        return false;
    *sum = float_narrow_normalize(next);
    sum->fraction = (sum->fraction + last_place / 2) & -last_place;
    if (__builtin_expect(sum->fraction == 0, false))
        *sum = (FloatNarrow){top_bit, sum->field + 1, sum->sign};
    return float_narrow_is_ordinary(type, *sum);
}

/* POLY in 64-bit arithmetic, with the sum kept unpacked. False if a value is unusual and needs the
 * general `polynomial`. */
SPECIALISED bool narrow_polynomial(OperandType type, FloatBits argument, const uint8_t *table,
                                   unsigned degree, FloatBits *result)
{
    FloatBits first = coefficient_at(type, table, 0);
    if (type == TYPE_H || float_is_zero(type, argument) || float_is_zero(type, first))
        return false;
    FloatNarrow x = float_narrow_of(type, argument), sum = float_narrow_of(type, first);
    for (unsigned term = 1; term <= degree; term++)
        if (!narrow_polynomial_step(type, x, coefficient_at(type, table, term), &sum))
            return false;
    return float_narrow_pack(type, sum, result);
}

SPECIALISED FloatStatus polynomial(OperandType type, FloatBits argument, const uint8_t *table,
                                   unsigned degree, bool stop_on_underflow, FloatBits *result)
{
    if (narrow_polynomial(type, argument, table, degree, result))
        return FLOAT_OK;
    if (float_is_reserved(type, argument))
        return FLOAT_RESERVED;
    FloatParts x = float_unpack(type, argument);
    FloatBits sum = 0;
    for (unsigned term = 0; term <= degree; term++) {
        FloatBits coefficient = coefficient_at(type, table, term);
        if (float_is_reserved(type, coefficient))
            return FLOAT_RESERVED;
        FloatParts product = multiply(x, float_unpack(type, sum), polynomial_product_bits(type));
        FloatStatus status =
            float_pack(type, add(product, float_unpack(type, coefficient)), FLOAT_ROUND, &sum);
        if (status == FLOAT_OVERFLOW || (status == FLOAT_UNDERFLOW && stop_on_underflow))
            return status;
    }
    *result = sum;
    return FLOAT_OK;
}

FloatStatus float_polynomial(OperandType type, FloatBits argument, const uint8_t *table,
                             unsigned degree, bool stop_on_underflow, FloatBits *result)
{
    return FLOAT_FOR_TYPE(type, polynomial, argument, table, degree, stop_on_underflow, result);
}
