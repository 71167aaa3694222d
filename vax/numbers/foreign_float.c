/* Every format is a sign, a biased exponent and a fraction, from the top bit down, once its bytes
 * are put in order. A number is unpacked exactly, as significand * 2^exponent, and rounded once. */
#include "vax/numbers/foreign_float.h"

#include <stdbool.h>

#include "base/memory.h"
#include "vax/vms_all.h"

typedef unsigned __int128 Bits;

typedef enum {
    FAMILY_VAX,  /* a hidden bit, no infinity and no gradual underflow */
    FAMILY_IEEE, /* a hidden bit, except in the lowest exponent */
    FAMILY_IBM,  /* the exponent counts hexadecimal digits */
    FAMILY_CRAY, /* only the middle half of the exponents is valid */
} Family;

typedef enum {
    LOW_BYTE_FIRST,
    HIGH_WORD_FIRST,
    HIGH_BYTE_FIRST,
} ByteOrder;

typedef struct {
    Family family;
    ByteOrder order;
    unsigned size, exponent_bits;
} Format;

static const Format formats[] = {
    [CVT$K_VAX_F] = {FAMILY_VAX, HIGH_WORD_FIRST, 4, 8},
    [CVT$K_VAX_D] = {FAMILY_VAX, HIGH_WORD_FIRST, 8, 8},
    [CVT$K_VAX_G] = {FAMILY_VAX, HIGH_WORD_FIRST, 8, 11},
    [CVT$K_VAX_H] = {FAMILY_VAX, HIGH_WORD_FIRST, 16, 15},
    [CVT$K_IEEE_S] = {FAMILY_IEEE, LOW_BYTE_FIRST, 4, 8},
    [CVT$K_IEEE_T] = {FAMILY_IEEE, LOW_BYTE_FIRST, 8, 11},
    [CVT$K_IEEE_X] = {FAMILY_IEEE, LOW_BYTE_FIRST, 16, 15},
    [CVT$K_BIG_ENDIAN_IEEE_S] = {FAMILY_IEEE, HIGH_BYTE_FIRST, 4, 8},
    [CVT$K_BIG_ENDIAN_IEEE_T] = {FAMILY_IEEE, HIGH_BYTE_FIRST, 8, 11},
    [CVT$K_BIG_ENDIAN_IEEE_X] = {FAMILY_IEEE, HIGH_BYTE_FIRST, 16, 15},
    [CVT$K_IBM_SHORT] = {FAMILY_IBM, HIGH_BYTE_FIRST, 4, 7},
    [CVT$K_IBM_LONG] = {FAMILY_IBM, HIGH_BYTE_FIRST, 8, 7},
    [CVT$K_CRAY] = {FAMILY_CRAY, HIGH_BYTE_FIRST, 8, 15},
};

size_t foreign_float_size(uint32_t format)
{
    return format < COUNT_OF(formats) ? formats[format].size : 0;
}

/* What follows from a format. A number is significand * 2^(step * field + offset). */
typedef struct {
    Family family;
    int fraction_bits, precision; /* the second includes a hidden bit */
    int step, offset;
    int lowest, highest; /* the exponent fields of normal numbers */
    Bits sign;
} Shape;

static Bits bit(int number)
{
    return (Bits)1 << number;
}

static Shape shape_of(const Format *format)
{
    int bits = 8 * (int)format->size - 1 - (int)format->exponent_bits;
    int bias = 1 << (format->exponent_bits - 1);
    Bits sign = bit(8 * (int)format->size - 1);
    switch (format->family) {
    case FAMILY_VAX:
        return (Shape){FAMILY_VAX, bits, bits + 1, 1, -bias - bits - 1, 1, 2 * bias - 1, sign};
    case FAMILY_IEEE:
        return (Shape){FAMILY_IEEE, bits, bits + 1, 1, 1 - bias - bits, 1, 2 * bias - 2, sign};
    case FAMILY_IBM:
        return (Shape){FAMILY_IBM, bits, bits, 4, -4 * bias - bits, 0, 2 * bias - 1, sign};
    default:
        return (Shape){FAMILY_CRAY, bits, bits, 1, -bias - bits, bias / 2, 3 * bias / 2 - 1, sign};
    }
}

/* Where the byte of this significance, from 0 for the lowest, lies in memory. */
static unsigned byte_place(const Format *format, unsigned byte)
{
    unsigned reversed = format->size - 1 - byte;
    return format->order == LOW_BYTE_FIRST    ? byte
           : format->order == HIGH_BYTE_FIRST ? reversed
                                              : reversed ^ 1;
}

typedef struct {
    bool is_negative, is_infinite, is_invalid;
    Bits significand;
    int exponent;
} Number;

static Number unpack(Shape shape, Bits bits)
{
    Number number = {bits & shape.sign, .significand = bits & (bit(shape.fraction_bits) - 1)};
    int field = (int)((bits & ~shape.sign) >> shape.fraction_bits);
    if (shape.family == FAMILY_VAX && !field)
        return (Number){.is_invalid = number.is_negative};
    if (shape.family == FAMILY_IEEE && field > shape.highest)
        return (Number){number.is_negative, !number.significand, number.significand != 0};
    if (shape.family == FAMILY_CRAY && number.significand &&
        (field < shape.lowest || field > shape.highest))
        return (Number){.is_invalid = true};
    if (shape.precision > shape.fraction_bits && field)
        number.significand |= bit(shape.fraction_bits);
    number.exponent =
        shape.step * (shape.family == FAMILY_IEEE && !field ? 1 : field) + shape.offset;
    return number;
}

static int bit_length(Bits bits)
{
    return bits >> 64 ? 128 - __builtin_clzll((uint64_t)(bits >> 64))
                      : 64 - __builtin_clzll((uint64_t)bits);
}

static bool rounds_outwards(uint32_t options, bool is_negative)
{
    return options & (is_negative ? CVT$M_ROUND_TO_NEG : CVT$M_ROUND_TO_POS);
}

/* The significand in units of 2^exponent. */
static Bits round_to(Number number, int exponent, uint32_t options, uint32_t *conditions)
{
    enum {
        LONGEST_SHIFT = 126 /* more than any significand has bits */
    };
    int shift = exponent - number.exponent;
    if (shift <= 0)
        return number.significand << -shift;
    shift = shift < LONGEST_SHIFT ? shift : LONGEST_SHIFT;
    Bits kept = number.significand >> shift, half = bit(shift - 1);
    Bits dropped = number.significand & (bit(shift) - 1);
    *conditions |= dropped ? CVT$M_RESULT_INEXACT : 0;
    if (options & CVT$M_VAX_ROUNDING)
        return kept + (dropped >= half);
    if (options & CVT$M_ROUND_TO_NEAREST)
        return kept + (dropped > half || (dropped == half && kept & 1));
    return kept + (dropped && rounds_outwards(options, number.is_negative));
}

static Bits largest(Shape shape)
{
    return ((Bits)(shape.highest + 1) << shape.fraction_bits) - 1;
}

/* A NaN or a reserved operand. The other families have neither, and give 0. */
static Bits pack_invalid(Shape shape, uint32_t options, uint32_t *conditions)
{
    *conditions |= CVT$M_RESULT_INVALID;
    if (options & CVT$M_FORCE_INVALID_TO_ZERO)
        return 0;
    return shape.family == FAMILY_IEEE  ? largest(shape) + 1 + bit(shape.fraction_bits - 1)
           : shape.family == FAMILY_VAX ? shape.sign
                                        : 0;
}

static Bits pack_infinite(Shape shape, Bits sign, uint32_t options, uint32_t *conditions)
{
    if (options & CVT$M_FORCE_INF_TO_MAX_FLOAT)
        return sign | largest(shape);
    if (shape.family != FAMILY_IEEE)
        return pack_invalid(shape, options, conditions);
    *conditions |= CVT$M_RESULT_INFINITE;
    return sign | (largest(shape) + 1);
}

static Bits pack(Shape shape, Number number, uint32_t options, uint32_t *conditions)
{
    bool is_ieee = shape.family == FAMILY_IEEE;
    Bits sign = number.is_negative ? shape.sign : 0, zero = is_ieee ? sign : 0;
    if (number.is_invalid)
        return pack_invalid(shape, options, conditions);
    if (number.is_infinite)
        return pack_infinite(shape, sign, options, conditions);
    if (!number.significand)
        return zero;

    /* The lowest field in which the significand fits. */
    int excess = number.exponent + bit_length(number.significand) - shape.precision - shape.offset;
    int field = excess / shape.step + (excess % shape.step > 0);
    field = is_ieee && field < shape.lowest ? shape.lowest : field;
    Bits significand = round_to(number, shape.step * field + shape.offset, options, conditions);
    if (significand >> shape.precision) {
        significand >>= shape.step;
        field++;
    }
    if (field > shape.highest) {
        *conditions |= CVT$M_RESULT_OVERFLOW | CVT$M_RESULT_INEXACT;
        bool goes_on = options & (CVT$M_VAX_ROUNDING | CVT$M_ROUND_TO_NEAREST) ||
                       rounds_outwards(options, number.is_negative);
        return goes_on ? pack_infinite(shape, sign, options, conditions) : sign | largest(shape);
    }
    bool is_denormal = is_ieee && !(significand >> shape.fraction_bits);
    if (field < shape.lowest || !significand ||
        (is_denormal && options & CVT$M_FORCE_DENORM_TO_ZERO)) {
        *conditions |= CVT$M_RESULT_UNDERFLOW | CVT$M_RESULT_INEXACT;
        return zero;
    }
    if (is_denormal) {
        *conditions |= CVT$M_RESULT_DENORMALIZED;
        *conditions |= *conditions & CVT$M_RESULT_INEXACT ? CVT$M_RESULT_UNDERFLOW : 0;
        return sign | significand;
    }
    return sign | (Bits)field << shape.fraction_bits |
           (significand & (bit(shape.fraction_bits) - 1));
}

ForeignResult foreign_float_convert(const void *input, uint32_t input_format, void *output,
                                    uint32_t output_format, uint32_t options)
{
    const Format *from = &formats[input_format], *to = &formats[output_format];
    if (!(options & (CVT$M_ROUND_TO_NEAREST | CVT$M_TRUNCATE | CVT$M_ROUND_TO_POS |
                     CVT$M_ROUND_TO_NEG | CVT$M_VAX_ROUNDING)))
        options |= to->family == FAMILY_IEEE ? CVT$M_ROUND_TO_NEAREST : CVT$M_VAX_ROUNDING;
    if (options & CVT$M_FORCE_ALL_SPECIAL_VALUES)
        options |=
            CVT$M_FORCE_INVALID_TO_ZERO | CVT$M_FORCE_DENORM_TO_ZERO | CVT$M_FORCE_INF_TO_MAX_FLOAT;

    Bits bits = 0;
    for (unsigned byte = 0; byte < from->size; byte++)
        bits |= (Bits)((const uint8_t *)input)[byte_place(from, byte)] << 8 * byte;
    Number number = unpack(shape_of(from), bits);
    ForeignResult result = {number.is_invalid     ? FOREIGN_INVALID
                            : !number.is_infinite ? FOREIGN_FINITE
                            : number.is_negative  ? FOREIGN_NEGATIVE_INFINITY
                                                  : FOREIGN_POSITIVE_INFINITY};
    bits = pack(shape_of(to), number, options, &result.conditions);
    for (unsigned byte = 0; byte < to->size; byte++)
        ((uint8_t *)output)[byte_place(to, byte)] = (uint8_t)(bits >> 8 * byte);
    return result;
}
