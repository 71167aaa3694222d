/* F, D and G floating. Reserved operands and the ends of the range are for the plain path; H, EMOD
 * and POLY go through its routines. */
#include "vax/numbers/float_arithmetic.h"
#include "vm/fast/handler.h"

/* A value as it lies in memory. Its longwords are kept apart, as the registers keep them. */
typedef struct {
    uint32_t first, second;
} Float;

SPECIALISED uint64_t in_order(Float value)
{
    return (uint64_t)float_exchange_words(value.first) << 32 | float_exchange_words(value.second);
}

SPECIALISED Float float_of(FloatBits bits)
{
    return (Float){bits, bits >> 32};
}

SPECIALISED Float load(OperandType type, const uint8_t *from)
{
    return (Float){bytes_load32(from), type == TYPE_F ? 0 : bytes_load32(from + LONG)};
}

/* N and Z are those of the first word, since a zero has been cleaned. */
SPECIALISED void store(Cpu *cpu, OperandType type, uint8_t *to, Float value)
{
    OPAQUE(value.first);
    bytes_store32(to, value.first);
    if (type != TYPE_F)
        bytes_store32(to + LONG, value.second);
    cpu_set_result(cpu, (int16_t)value.first);
}

/* Clears the fraction of a zero. False for a reserved operand. */
SPECIALISED bool clean(OperandType type, Float *value)
{
    if (LIKELY(!float_is_zero(type, value->first)))
        return true;
    bool is_reserved = float_is_negative(value->first);
    *value = (Float){0};
    return !is_reserved;
}

SPECIALISED Float negated(Float value)
{
    return (Float){value.first ? value.first ^ FLOAT_SIGN : 0, value.second};
}

SPECIALISED bool read_float(Cpu *cpu, unsigned position, OperandType type, Float *value)
{
    uint8_t *where;
    if (!cpu_find(cpu, position, operand_type_size(type), &where))
        return false;
    *value = load(type, where);
    return true;
}

SPECIALISED bool read_clean(Cpu *cpu, unsigned position, OperandType type, Float *value)
{
    return read_float(cpu, position, type, value) && clean(type, value);
}

SPECIALISED Outcome write_float(Cpu *cpu, OperandType type, Float value, bool keeps_carry)
{
    uint8_t *where;
    if (!cpu_locate(cpu, 1, operand_type_size(type), &where))
        return BAIL;
    store(cpu, type, where, value);
    if (!keeps_carry)
        cpu_set_carry(cpu, false);
    return NEXT;
}

/* Zeros, and sums that cancel, are too common to leave to the plain path. */
SPECIALISED bool compute_with_zero(FloatOperation operation, OperandType type, Float a, Float b,
                                   Float *result)
{
    if (!clean(type, &a) || !clean(type, &b))
        return false;
    *result = (Float){0};
    if (operation == FLOAT_MULTIPLY)
        return !a.first || !b.first;
    if (operation == FLOAT_DIVIDE)
        return !a.first && b.first;
    if (operation == FLOAT_SUBTRACT)
        b = negated(b);
    if (a.first && b.first)
        return (a.first ^ b.first) == FLOAT_SIGN && a.second == b.second;
    *result = a.first ? a : b;
    return true;
}

SPECIALISED bool compute_ordinary(FloatOperation operation, OperandType type, Float a, Float b,
                                  Float *result)
{
    FloatBits bits;
    uint64_t ordered;
    if (UNLIKELY(float_is_zero(type, a.first)) || UNLIKELY(float_is_zero(type, b.first)))
        return false;
    if (type == TYPE_F && LIKELY(float_compute_f(operation, a.first, b.first, &bits)))
        *result = float_of(bits);
    else if (type != TYPE_F &&
             float_compute_in_order(operation, type, in_order(a), in_order(b), &ordered))
        *result = (Float){float_exchange_words(ordered >> 32), float_exchange_words(ordered)};
    else
        return false;
    return true;
}

/* The rare case loads its operands again, which leaves the host's registers to the usual one. */
SPECIALISED bool compute(FloatOperation operation, OperandType type, const uint8_t *a,
                         const uint8_t *b, Float *result)
{
    if (LIKELY(compute_ordinary(operation, type, load(type, a), load(type, b), result)))
        return true;
    OPAQUE(a);
    OPAQUE(b);
    return compute_with_zero(operation, type, load(type, a), load(type, b), result);
}

SPECIALISED Outcome calculate(Cpu *cpu, FloatOperation operation, OperandType type)
{
    unsigned size = operand_type_size(type), last = cpu_mode(cpu, 2) == MODE_NONE ? 1 : 2;
    uint8_t *first, *second, *where;
    Float result;
    if (!cpu_find(cpu, 0, size, &first) || (last == 2 && !cpu_find(cpu, 1, size, &second)) ||
        !cpu_locate(cpu, last, size, &where) ||
        !compute(operation, type, last == 2 ? second : where, first, &result))
        return BAIL;
    store(cpu, type, where, result);
    cpu_set_carry(cpu, false);
    return NEXT;
}

SPECIALISED Outcome move(Cpu *cpu, OperandType type)
{
    Float value;
    return read_clean(cpu, 0, type, &value) ? write_float(cpu, type, value, true) : BAIL;
}

SPECIALISED Outcome negate(Cpu *cpu, OperandType type)
{
    Float value;
    return read_clean(cpu, 0, type, &value) ? write_float(cpu, type, negated(value), false) : BAIL;
}

/* An integer that orders as a clean value does. */
SPECIALISED int64_t rank(Float value)
{
    int64_t ordered = in_order(value);
    return ordered ^ (uint64_t)(ordered >> 63) >> 1;
}

SPECIALISED Outcome compare(Cpu *cpu, OperandType type)
{
    Float a, b;
    if (!read_clean(cpu, 0, type, &a) || !read_clean(cpu, 1, type, &b))
        return BAIL;
    cpu_set_result(cpu, order_of(rank(a), rank(b)));
    cpu_set_carry(cpu, false);
    return NEXT;
}

SPECIALISED Outcome add_compare_branch(Cpu *cpu, OperandType type)
{
    Float limit, step, index;
    uint8_t *where;
    if (!read_clean(cpu, 0, type, &limit) || !read_clean(cpu, 1, type, &step) ||
        !cpu_locate(cpu, 2, operand_type_size(type), &where) ||
        !compute(FLOAT_ADD, type, where, cpu_place(cpu, 1), &index))
        return BAIL;
    store(cpu, type, where, index);
    bool goes_on =
        float_is_negative(step.first) ? rank(index) >= rank(limit) : rank(index) <= rank(limit);
    return goes_on ? BRANCH : NEXT;
}

/* A longword fits the fraction of D or G, and its rounding to F is never out of range. */
SPECIALISED Outcome from_integer(Cpu *cpu, unsigned size, OperandType type)
{
    int64_t value = sign_extend(cpu_value(cpu, 0, size), size);
    FloatBits bits = 0;
    float_narrow_pack(type, (FloatNarrow){value < 0 ? -value : value, float_bias(type) + 64, value},
                      &bits);
    return write_float(cpu, type, float_of(bits), false);
}

SPECIALISED Outcome to_integer(Cpu *cpu, OperandType type, unsigned size, FloatRounding rounding)
{
    Float value;
    if (!read_clean(cpu, 0, type, &value))
        return BAIL;
    FloatNarrow parts = float_narrow_unpack(type, in_order(value));
    int whole_bits = parts.field - float_bias(type);
    if (UNLIKELY(whole_bits > 32))
        return BAIL;
    uint64_t halves = whole_bits < 0 ? 0 : parts.fraction >> (63 - whole_bits);
    int64_t magnitude = (halves + (rounding == FLOAT_ROUND)) / 2;
    int64_t exact = parts.sign < 0 ? -magnitude : magnitude;
    if (UNLIKELY(exact != sign_extend(exact, size)) || !cpu_write(cpu, 1, size, exact))
        return BAIL;
    cpu_set_result(cpu, exact);
    cpu_set_carry(cpu, false);
    return NEXT;
}

SPECIALISED Outcome convert(Cpu *cpu, OperandType from, OperandType to)
{
    Float value;
    if (!read_clean(cpu, 0, from, &value))
        return BAIL;
    FloatNarrow parts = float_narrow_unpack(from, in_order(value));
    parts.field += float_bias(to) - float_bias(from);
    uint64_t ordered = 0;
    if (value.first && !float_narrow_round(to, parts, &ordered))
        return BAIL;
    return write_float(cpu, to, float_of(float_reverse_words(ordered)), false);
}

/* clang-format off */
#define COMPARISONS(...) FUSED2(D, D, __VA_ARGS__) FUSED2(B, D, __VA_ARGS__)

#define FLOAT_FAMILIES(type, add2, add3, sub2, sub3, mul2, mul3, div2, div3) \
    FAMILY(add2, RARE_TWO,   calculate, FLOAT_ADD, type) \
    FAMILY(add3, RARE_THREE, calculate, FLOAT_ADD, type) \
    FAMILY(sub2, RARE_TWO,   calculate, FLOAT_SUBTRACT, type) \
    FAMILY(sub3, RARE_THREE, calculate, FLOAT_SUBTRACT, type) \
    FAMILY(mul2, RARE_TWO,   calculate, FLOAT_MULTIPLY, type) \
    FAMILY(mul3, RARE_THREE, calculate, FLOAT_MULTIPLY, type) \
    FAMILY(div2, RARE_TWO,   calculate, FLOAT_DIVIDE, type) \
    FAMILY(div3, RARE_THREE, calculate, FLOAT_DIVIDE, type)

FLOAT_FAMILIES(TYPE_F, addf2, addf3, subf2, subf3, mulf2, mulf3, divf2, divf3)
FLOAT_FAMILIES(TYPE_D, addd2, addd3, subd2, subd3, muld2, muld3, divd2, divd3)
FLOAT_FAMILIES(TYPE_G, addg2, addg3, subg2, subg3, mulg2, mulg3, divg2, divg3)

FAMILY(movf,   USUAL_TWO,   move, TYPE_F)
FAMILY(movd,   USUAL_TWO,   move, TYPE_D)
FAMILY(movg,   USUAL_TWO,   move, TYPE_G)
FAMILY(mnegf,  RARE_TWO,    negate, TYPE_F)
FAMILY(mnegd,  RARE_TWO,    negate, TYPE_D)
FAMILY(mnegg,  RARE_TWO,    negate, TYPE_G)
FAMILY(cmpf,   COMPARISONS, compare, TYPE_F)
FAMILY(cmpd,   COMPARISONS, compare, TYPE_D)
FAMILY(cmpg,   COMPARISONS, compare, TYPE_G)
FAMILY(acbf,   RARE_THREE,  add_compare_branch, TYPE_F)
FAMILY(acbd,   RARE_THREE,  add_compare_branch, TYPE_D)
FAMILY(cvtlf,  RARE_TWO,    from_integer, LONG, TYPE_F)
FAMILY(cvtld,  RARE_TWO,    from_integer, LONG, TYPE_D)
FAMILY(cvtlg,  RARE_TWO,    from_integer, LONG, TYPE_G)
FAMILY(cvtfl,  RARE_TWO,    to_integer, TYPE_F, LONG, FLOAT_TRUNCATE)
FAMILY(cvtdl,  RARE_TWO,    to_integer, TYPE_D, LONG, FLOAT_TRUNCATE)
FAMILY(cvtgl,  RARE_TWO,    to_integer, TYPE_G, LONG, FLOAT_TRUNCATE)
FAMILY(cvtrfl, RARE_TWO,    to_integer, TYPE_F, LONG, FLOAT_ROUND)
FAMILY(cvtrdl, RARE_TWO,    to_integer, TYPE_D, LONG, FLOAT_ROUND)
FAMILY(cvtrgl, RARE_TWO,    to_integer, TYPE_G, LONG, FLOAT_ROUND)
FAMILY(cvtwf,  RARE_TWO,    from_integer, WORD, TYPE_F)
FAMILY(cvtfw,  RARE_TWO,    to_integer, TYPE_F, WORD, FLOAT_TRUNCATE)
FAMILY(cvtbf,  RARE_TWO,    from_integer, BYTE, TYPE_F)
FAMILY(cvtfb,  RARE_TWO,    to_integer, TYPE_F, BYTE, FLOAT_TRUNCATE)
FAMILY(cvtwd,  RARE_TWO,    from_integer, WORD, TYPE_D)
FAMILY(cvtdw,  RARE_TWO,    to_integer, TYPE_D, WORD, FLOAT_TRUNCATE)
FAMILY(cvtfd,  RARE_TWO,    convert, TYPE_F, TYPE_D)
FAMILY(cvtdf,  RARE_TWO,    convert, TYPE_D, TYPE_F)
FAMILY(cvtfg,  RARE_TWO,    convert, TYPE_F, TYPE_G)
FAMILY(cvtgf,  RARE_TWO,    convert, TYPE_G, TYPE_F)

const Recipe floating_recipes[] = {
    {OP_ADDF2, addf2},   {OP_ADDD2, addd2},   {OP_ADDG2, addg2},
    {OP_ADDF3, addf3},   {OP_ADDD3, addd3},   {OP_ADDG3, addg3},
    {OP_SUBF2, subf2},   {OP_SUBD2, subd2},   {OP_SUBG2, subg2},
    {OP_SUBF3, subf3},   {OP_SUBD3, subd3},   {OP_SUBG3, subg3},
    {OP_MULF2, mulf2},   {OP_MULD2, muld2},   {OP_MULG2, mulg2},
    {OP_MULF3, mulf3},   {OP_MULD3, muld3},   {OP_MULG3, mulg3},
    {OP_DIVF2, divf2},   {OP_DIVD2, divd2},   {OP_DIVG2, divg2},
    {OP_DIVF3, divf3},   {OP_DIVD3, divd3},   {OP_DIVG3, divg3},
    {OP_MOVF, movf},     {OP_MOVD, movd},     {OP_MOVG, movg},
    {OP_MNEGF, mnegf},   {OP_MNEGD, mnegd},   {OP_MNEGG, mnegg},
    {OP_CMPF, cmpf},     {OP_CMPD, cmpd},     {OP_CMPG, cmpg},
    {OP_CVTLF, cvtlf},   {OP_CVTLD, cvtld},   {OP_CVTLG, cvtlg},
    {OP_CVTFL, cvtfl},   {OP_CVTDL, cvtdl},   {OP_CVTGL, cvtgl},
    {OP_CVTRFL, cvtrfl}, {OP_CVTRDL, cvtrdl}, {OP_CVTRGL, cvtrgl},
    {OP_CVTFD, cvtfd},   {OP_CVTDF, cvtdf},   {OP_CVTFG, cvtfg},   {OP_CVTGF, cvtgf},
    {OP_ACBF, acbf},     {OP_ACBD, acbd},     {OP_CVTWF, cvtwf},   {OP_CVTFW, cvtfw},
    {OP_CVTBF, cvtbf},   {OP_CVTFB, cvtfb},   {OP_CVTWD, cvtwd},   {OP_CVTDW, cvtdw},
    {OP_TSTF, cmpf, implies_zero_second},
    {OP_TSTD, cmpd, implies_zero_second},
    {OP_TSTG, cmpg, implies_zero_second},
    {0},
};
/* clang-format on */
