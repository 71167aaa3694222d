#include "host/library/floats.h"

#include <fenv.h>
#include <string.h>
#include <xmmintrin.h>

#include "base/array.h"

typedef struct {
    OperandType type;
    size_t count;
    char *numbers;
    char *as_host, *as_vax; /* each number in both formats, as it was at the last crossing */
} SharedFloats;

bool floats_need_turning;

static ARRAY(SharedFloats) shared;
static bool shared_are_vax, has_own_modes;
static fenv_t own_modes;

/* The IEEE format that goes with a type. Its value is 1.fraction * 2^(field - bias). */
typedef struct {
    unsigned bits, exponent_bits, fraction_bits;
    int bias;
} Ieee;

SPECIALISED Ieee ieee_for(OperandType type)
{
    unsigned bits = type == TYPE_F ? 32 : type == TYPE_H ? 128 : 64;
    unsigned exponent_bits = type == TYPE_F ? 8 : type == TYPE_H ? 15 : 11;
    return (Ieee){bits, exponent_bits, bits - 1 - exponent_bits, (1 << (exponent_bits - 1)) - 1};
}

/* False for a number near either end of the range. The others need only a new exponent and the
 * VAX's order of words, and for D three more bits of fraction. */
SPECIALISED bool usual_to_vax(OperandType type, uint64_t number, uint64_t *result)
{
    Ieee ieee = ieee_for(type);
    int field = (int)(number >> ieee.fraction_bits & ((1u << ieee.exponent_bits) - 1));
    int vax_field = field - ieee.bias + 1 + float_bias(type);
    uint64_t sign = number & UINT64_C(1) << (ieee.bits - 1);
    unsigned fraction_bits = float_precision(type) - 1;
    uint64_t fraction = (number & ((UINT64_C(1) << ieee.fraction_bits) - 1))
                        << (fraction_bits - ieee.fraction_bits);
    uint64_t in_order = sign | (uint64_t)vax_field << fraction_bits | fraction;
    *result = type == TYPE_F ? float_exchange_words(in_order) : float_reverse_words(in_order);
    return field > 0 && vax_field > 0 && vax_field < 2 * float_bias(type);
}

SPECIALISED FloatBits to_vax(OperandType type, Uint128 number)
{
    Ieee ieee = ieee_for(type);
    uint64_t usual;
    if (type != TYPE_H && usual_to_vax(type, (uint64_t)number, &usual))
        return usual;
    Uint128 top = number << (128 - ieee.bits);
    int field = (int)(top << 1 >> (128 - ieee.exponent_bits));
    FloatParts parts = {top << ieee.exponent_bits & ~WIDE_TOP_BIT, field - ieee.bias + 1,
                        top >> 127};
    if (field == 2 * ieee.bias + 1)
        return FLOAT_SIGN;
    if (field) {
        parts.fraction |= WIDE_TOP_BIT;
    } else if (parts.fraction) {
        parts.exponent++;
        parts = float_normalize(parts);
    }
    FloatBits result;
    return float_pack(type, parts, FLOAT_ROUND, &result) == FLOAT_OVERFLOW ? FLOAT_SIGN : result;
}

/* Rounds to the nearest, and to even on a tie. A carry out of the fraction raises the exponent. */
SPECIALISED Uint128 to_host(OperandType type, FloatBits value)
{
    Ieee ieee = ieee_for(type);
    if ((type == TYPE_F || type == TYPE_G) &&
        float_exponent_field(type, value) > FLOATS_EXPONENT_STEP) {
        uint64_t in_order =
            type == TYPE_F ? float_exchange_words(value) : float_reverse_words(value);
        return in_order - ((uint64_t)FLOATS_EXPONENT_STEP << ieee.fraction_bits);
    }
    if (float_is_reserved(type, value))
        return (((Uint128)1 << (ieee.exponent_bits + 1)) - 1) << (ieee.fraction_bits - 1);
    FloatParts parts = float_unpack(type, value);
    if (!parts.fraction)
        return 0;
    int field = parts.exponent - 1 + ieee.bias;
    unsigned shift = 127 - ieee.fraction_bits + (field < 1 ? 1 - field : 0);
    Uint128 kept = parts.fraction >> shift, lost = parts.fraction << (128 - shift);
    kept += lost > WIDE_TOP_BIT || (lost == WIDE_TOP_BIT && kept & 1);
    return (Uint128)parts.negative << (ieee.bits - 1) |
           (((Uint128)(field < 1 ? 0 : field - 1) << ieee.fraction_bits) + kept);
}

FloatBits floats_to_vax(OperandType type, Uint128 ieee)
{
    return FLOAT_FOR_TYPE(type, to_vax, ieee);
}

Uint128 floats_to_host(OperandType type, FloatBits value)
{
    return FLOAT_FOR_TYPE(type, to_host, value);
}

SPECIALISED Uint128 load(OperandType type, const void *numbers, size_t index)
{
    Uint128 number = 0;
    size_t size = ieee_for(type).bits / 8;
    memcpy(&number, (const char *)numbers + index * size, size);
    return number;
}

SPECIALISED void store(OperandType type, void *numbers, size_t index, Uint128 number)
{
    size_t size = ieee_for(type).bits / 8;
    memcpy((char *)numbers + index * size, &number, size);
}

SPECIALISED Uint128 convert(OperandType type, bool is_to_vax, Uint128 number)
{
    return is_to_vax ? to_vax(type, number) : to_host(type, number);
}

SPECIALISED void lend(OperandType type, FloatLoan loan)
{
    for (size_t i = 0; i < loan.count; i++) {
        Uint128 number = convert(type, loan.is_to_vax, load(type, loan.original, i));
        store(type, loan.lent, i, number);
        store(type, loan.lent, loan.count + i, number);
    }
}

SPECIALISED void take_back(OperandType type, FloatLoan loan)
{
    for (size_t i = 0; i < loan.count; i++) {
        Uint128 number = load(type, loan.lent, i);
        /* Several of the lender's numbers, such as -0, are lent as zero; a written zero replaces
         * them. */
        if (number != load(type, loan.lent, loan.count + i) ||
            (!number && load(type, loan.original, i)))
            store(type, loan.original, i, convert(type, !loan.is_to_vax, number));
    }
}

void floats_lend(const FloatLoan *loan)
{
    FLOAT_FOR_TYPE(loan->type, lend, *loan);
}

void floats_take_back(const FloatLoan *loan)
{
    FLOAT_FOR_TYPE(loan->type, take_back, *loan);
}

SPECIALISED void make_host(OperandType type, void *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        store(type, numbers, i, to_host(type, load(type, numbers, i)));
}

void floats_make_host(OperandType type, void *numbers, size_t count)
{
    FLOAT_FOR_TYPE(type, make_host, numbers, count);
}

void floats_share(OperandType type, void *numbers, size_t count)
{
    ARRAY_FOR_EACH (other, &shared) /* another object has the same COMMON block */
        if (other->numbers == numbers && other->type == type && other->count == count)
            return;
    size_t size = count * operand_type_size(type) + 1;
    ARRAY_PUSH(&shared,
               (SharedFloats){type, count, numbers, memory_allocate(size), memory_allocate(size)});
    floats_need_turning = true;
}

SPECIALISED void turn(OperandType type, SharedFloats floats, bool is_to_vax)
{
    char *from = is_to_vax ? floats.as_host : floats.as_vax;
    char *to = is_to_vax ? floats.as_vax : floats.as_host;
    for (size_t i = 0; i < floats.count; i++) {
        Uint128 number = load(type, floats.numbers, i);
        if (number != load(type, from, i)) {
            store(type, from, i, number);
            store(type, to, i, convert(type, is_to_vax, number));
        }
        store(type, floats.numbers, i, load(type, to, i));
    }
}

void floats_notice_modes(void)
{
    if ((_mm_getcsr() & ~_MM_EXCEPT_MASK) != _MM_MASK_MASK)
        floats_need_turning = has_own_modes = true;
}

void floats_turn(bool is_to_vax)
{
    if (is_to_vax == shared_are_vax)
        return;
    shared_are_vax = is_to_vax;
    if (has_own_modes && is_to_vax)
        fegetenv(&own_modes);
    if (has_own_modes)
        fesetenv(is_to_vax ? FE_DFL_ENV : &own_modes);
    ARRAY_FOR_EACH (floats, &shared)
        FLOAT_FOR_TYPE(floats->type, turn, *floats, is_to_vax);
}
