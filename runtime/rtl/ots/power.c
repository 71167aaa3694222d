/* Exponentiation. Base and exponent are passed by value, and the result is in R0 and up. */
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/real.h"
#include "vax/numbers/float_arithmetic.h"

/* A variant holds the types of base and exponent. Besides the operand types there is this one. */
enum {
    TYPE_UNSIGNED = 'u'
};

#define TYPES(base, exponent) (TYPE_##base << 8 | TYPE_##exponent)

static OperandType base_type(const Call *call)
{
    return (OperandType)(call->routine->variant >> 8);
}

static int exponent_type(const Call *call)
{
    return call->routine->variant & UINT8_MAX;
}

static int64_t as_integer(int type, uint32_t bits)
{
    if (type == TYPE_UNSIGNED)
        return bits;
    return type == TYPE_WORD ? (int16_t)bits : (int32_t)bits;
}

/* Both types are the same. An unsigned power wraps around, and a signed one overflows. */
static VmsStatus integer_power(Call *call)
{
    int type = exponent_type(call);
    int64_t base = as_integer(type, call_argument(call, 1));
    int64_t exponent = as_integer(type, call_argument(call, 2));
    if (base == 0 && exponent <= 0)
        real_fail(call, MTH$_UNDEXP);
    if (exponent < 0 && base != 1 && base != -1)
        return 0;

    uint32_t product = 1, square = (uint32_t)base;
    for (int64_t bits = exponent < 0 ? -exponent : exponent; bits; bits >>= 1, square *= square)
        if (bits & 1)
            product *= square;
    double unbounded = round(pow((double)base, (double)exponent));
    if (type != TYPE_UNSIGNED && unbounded != (double)as_integer(type, product))
        call_signal(call, LONGWORDS(SS$_INTOVF));
    return product;
}

/* The product of the base's repeated squares, each step rounded to the type as on a VAX. */
static FloatStatus multiply_out(OperandType type, FloatBits square, int64_t bits,
                                FloatBits *product)
{
    FloatStatus status = FLOAT_OK;
    for (; bits && status == FLOAT_OK; bits >>= 1) {
        if (bits & 1)
            status = float_multiply(type, *product, square, product);
        if (bits > 1 && status == FLOAT_OK)
            status = float_multiply(type, square, square, &square);
    }
    return status;
}

static VmsStatus float_to_integer_power(Call *call)
{
    OperandType type = base_type(call);
    FloatBits base = float_argument(call, 1, type), one = float_from_integer(type, 1), result = one;
    int64_t exponent =
        as_integer(exponent_type(call), call_argument(call, 1 + float_longwords(type)));
    Real value = real_value(call, type, base);
    if (value == 0 && exponent <= 0)
        real_fail(call, MTH$_UNDEXP);
    FloatStatus status = multiply_out(type, base, exponent < 0 ? -exponent : exponent, &result);
    if (status == FLOAT_OK && exponent < 0)
        status = float_divide(type, one, result, &result);
    /* Near the ends of the range a step can fail although the result would not. */
    if (status != FLOAT_OK)
        result = real_round(call, type, REAL(pow)(value, exponent));
    return real_to_registers(call, &result, operand_type_size(type));
}

static VmsStatus float_power(Call *call)
{
    OperandType left = base_type(call), right = (OperandType)exponent_type(call);
    Real base = real_value(call, left, float_argument(call, 1, left));
    Real exponent = real_value(call, right, float_argument(call, 1 + float_longwords(left), right));
    if (base < 0 || (base == 0 && exponent <= 0))
        real_fail(call, MTH$_UNDEXP);
    OperandType type = left == TYPE_F ? right : left;
    FloatBits result = real_round(call, type, REAL(pow)(base, exponent));
    return real_to_registers(call, &result, operand_type_size(type));
}

#define QUAD(name) name " " name "2 "
#define OCTA(name) name " " name "2 " name "3 " name "4 "

static const Routine routines[] = {
    {"OTS$POWDD", float_power, QUAD("base") QUAD("power"), .variant = TYPES(D, D)},
    {"OTS$POWDJ", float_to_integer_power, QUAD("base") "power", .variant = TYPES(D, LONG)},
    {"OTS$POWDLU", float_to_integer_power, QUAD("base") "power", .variant = TYPES(D, UNSIGNED)},
    {"OTS$POWDR", float_power, QUAD("base") "power", .variant = TYPES(D, F)},
    {"OTS$POWGG", float_power, QUAD("base") QUAD("power"), .variant = TYPES(G, G)},
    {"OTS$POWGJ", float_to_integer_power, QUAD("base") "power", .variant = TYPES(G, LONG)},
    {"OTS$POWGLU", float_to_integer_power, QUAD("base") "power", .variant = TYPES(G, UNSIGNED)},
    {"OTS$POWHH_R3", float_power, OCTA("base") OCTA("power"), .variant = TYPES(H, H)},
    {"OTS$POWHJ_R3", float_to_integer_power, OCTA("base") "power", .variant = TYPES(H, LONG)},
    {"OTS$POWHLU_R3", float_to_integer_power, OCTA("base") "power", .variant = TYPES(H, UNSIGNED)},
    {"OTS$POWII", integer_power, "base power", .variant = TYPES(WORD, WORD)},
    {"OTS$POWJJ", integer_power, "base power", .variant = TYPES(LONG, LONG)},
    {"OTS$POWLULU", integer_power, "base power", .variant = TYPES(UNSIGNED, UNSIGNED)},
    {"OTS$POWRD", float_power, "base " QUAD("power"), .variant = TYPES(F, D)},
    {"OTS$POWRJ", float_to_integer_power, "base power", .variant = TYPES(F, LONG)},
    {"OTS$POWRLU", float_to_integer_power, "base power", .variant = TYPES(F, UNSIGNED)},
    {"OTS$POWRR", float_power, "base power", .variant = TYPES(F, F)},
};

const RoutineFamily family_powers = ROUTINE_FAMILY("Powers", routines);
