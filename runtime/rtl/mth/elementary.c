/* Roots, logarithms, and the trigonometric and hyperbolic functions. The C library computes each
 * with more bits than the type has, or for H with as many, and the result is rounded once. */
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/mth/forms.h"

/* The host's long double is several times as fast as a Real, and is enough for all but H. */
#define EVALUATE(function, ...)                                                                    \
    (mth_argument_type(call) == TYPE_H ? REAL(function)(__VA_ARGS__)                               \
                                       : (Real)function##l(__VA_ARGS__))

/* The trigonometric functions come in two units, and their names for degrees end in D. */
typedef enum {
    RADIANS,
    DEGREES,
} Unit;

enum {
    RIGHT_ANGLE = 90,
    HALF_TURN = 180,
    FULL_TURN = 360,
};

static Real pi(void)
{
    /* The sum of three doubles, as C has no portable constant of this width. */
    return (Real)0x1.921fb54442d18p+1 + 0x1.1a62633145c07p-53 - 0x1.f1976b7ed8fbcp-109;
}

/* Reduces the angle exactly, so that whole turns add no error and the zeros are exact. */
static Real sine_of_degrees(Real angle)
{
    angle = REAL(remainder)(angle, FULL_TURN);
    if (REAL(fabs)(angle) > RIGHT_ANGLE)
        angle = (angle < 0 ? -HALF_TURN : HALF_TURN) - angle;
    return REAL(sin)(angle / HALF_TURN * pi());
}

static Real cosine_of_degrees(Real angle)
{
    return sine_of_degrees(RIGHT_ANGLE - REAL(fabs)(REAL(remainder)(angle, FULL_TURN)));
}

static Real sine(Call *call, Unit unit)
{
    Real angle = mth_argument(call, 1);
    return unit == DEGREES ? sine_of_degrees(angle) : EVALUATE(sin, angle);
}

static Real cosine(Call *call, Unit unit)
{
    Real angle = mth_argument(call, 1);
    return unit == DEGREES ? cosine_of_degrees(angle) : EVALUATE(cos, angle);
}

static uint32_t sine_and_cosine(Call *call, Unit unit)
{
    OperandType type = mth_argument_type(call);
    FloatBits first = real_round(call, type, sine(call, unit));
    FloatBits second = real_round(call, type, cosine(call, unit));
    if (!rtl_is_jsb(call)) {
        float_store(call, call_argument(call, 2), type, first);
        float_store(call, call_argument(call, 3), type, second);
        return SS$_NORMAL;
    }
    size_t size = operand_type_size(type);
    memcpy((char *)call->registers + size, &second, size);
    return real_to_registers(call, &first, size);
}

static Real sine_argument(Call *call)
{
    Real x = mth_argument(call, 1);
    if (REAL(fabs)(x) > 1)
        real_fail(call, MTH$_INVARGMAT);
    return x;
}

static Real logarithm_argument(Call *call)
{
    Real x = mth_argument(call, 1);
    if (x <= 0)
        real_fail(call, MTH$_LOGZERNEG);
    return x;
}

static Real square_root(Call *call)
{
    Real x = mth_argument(call, 1);
    if (x < 0)
        real_fail(call, MTH$_SQUROONEG);
    return EVALUATE(sqrt, x);
}

static Real angle_of_point(Call *call)
{
    Real sine_part = mth_argument(call, 1), cosine_part = mth_argument(call, 2);
    if (sine_part == 0 && cosine_part == 0)
        real_fail(call, MTH$_INVARGMAT);
    return EVALUATE(atan2, sine_part, cosine_part);
}

static Real hyperbolic_arc_tangent(Call *call)
{
    Real x = mth_argument(call, 1);
    if (REAL(fabs)(x) >= 1)
        real_fail(call, MTH$_INVARGMAT);
    return EVALUATE(atanh, x);
}

static Real in_degrees(Real angle)
{
    return angle / pi() * HALF_TURN;
}

MTH_FUNCTION(mth_sqrt, square_root(call))
MTH_FUNCTION(mth_exp, EVALUATE(exp, mth_argument(call, 1)))
MTH_FUNCTION(mth_log, EVALUATE(log, logarithm_argument(call)))
MTH_FUNCTION(mth_log2, EVALUATE(log2, logarithm_argument(call)))
MTH_FUNCTION(mth_log10, EVALUATE(log10, logarithm_argument(call)))
MTH_FUNCTION(mth_sin, sine(call, RADIANS))
MTH_FUNCTION(mth_cos, cosine(call, RADIANS))
MTH_FUNCTION(mth_tan, EVALUATE(tan, mth_argument(call, 1)))
MTH_FUNCTION(mth_sind, sine(call, DEGREES))
MTH_FUNCTION(mth_cosd, cosine(call, DEGREES))
MTH_FUNCTION(mth_tand, sine(call, DEGREES) / cosine(call, DEGREES))
MTH_FUNCTION(mth_asin, EVALUATE(asin, sine_argument(call)))
MTH_FUNCTION(mth_acos, EVALUATE(acos, sine_argument(call)))
MTH_FUNCTION(mth_atan, EVALUATE(atan, mth_argument(call, 1)))
MTH_FUNCTION(mth_atan2, angle_of_point(call))
MTH_FUNCTION(mth_asind, in_degrees(EVALUATE(asin, sine_argument(call))))
MTH_FUNCTION(mth_acosd, in_degrees(EVALUATE(acos, sine_argument(call))))
MTH_FUNCTION(mth_atand, in_degrees(EVALUATE(atan, mth_argument(call, 1))))
MTH_FUNCTION(mth_atand2, in_degrees(angle_of_point(call)))
MTH_FUNCTION(mth_sinh, EVALUATE(sinh, mth_argument(call, 1)))
MTH_FUNCTION(mth_cosh, EVALUATE(cosh, mth_argument(call, 1)))
MTH_FUNCTION(mth_tanh, EVALUATE(tanh, mth_argument(call, 1)))
MTH_FUNCTION(mth_atanh, hyperbolic_arc_tangent(call))

static VmsStatus mth_sincos(Call *call)
{
    return sine_and_cosine(call, RADIANS);
}

static VmsStatus mth_sincosd(Call *call)
{
    return sine_and_cosine(call, DEGREES);
}

/* Both results are arguments, after the angle, so the variant has no result type. */
#define SINCOS(name, function, type, highest)                                                      \
    {"MTH$" name, function,                                                                        \
     "angle:" MTH_KIND_##type " sine:>" MTH_KIND_##type " cosine:>" MTH_KIND_##type,               \
     .variant = TYPE_##type},                                                                      \
        MTH_JSB(name "_R" #highest, function, type)

static const Routine routines[] = {
    MTH_FLOATS_WITH_JSB("ACOS", "ACOS", mth_acos, 4, 7, 8),
    MTH_FLOATS_WITH_JSB("ACOSD", "ACOSD", mth_acosd, 4, 7, 8),
    MTH_FLOATS_WITH_JSB("ALOG", "LOG", mth_log, 5, 8, 8),
    MTH_FLOATS("ALOG2", "LOG2", mth_log2, ONE),
    MTH_FLOATS_WITH_JSB("ALOG10", "LOG10", mth_log10, 5, 8, 8),
    MTH_FLOATS_WITH_JSB("ASIN", "ASIN", mth_asin, 4, 7, 8),
    MTH_FLOATS_WITH_JSB("ASIND", "ASIND", mth_asind, 4, 7, 8),
    MTH_FLOATS_WITH_JSB("ATAN", "ATAN", mth_atan, 4, 7, 8),
    MTH_FLOATS("ATAN2", "ATAN2", mth_atan2, TWO),
    MTH_FLOATS_WITH_JSB("ATAND", "ATAND", mth_atand, 4, 7, 8),
    MTH_FLOATS("ATAND2", "ATAND2", mth_atand2, TWO),
    MTH_FLOATS("ATANH", "ATANH", mth_atanh, ONE),
    MTH_FLOATS_WITH_JSB("COS", "COS", mth_cos, 4, 7, 5),
    MTH_FLOATS_WITH_JSB("COSD", "COSD", mth_cosd, 4, 7, 5),
    MTH_FLOATS("COSH", "COSH", mth_cosh, ONE),
    MTH_FLOATS_WITH_JSB("EXP", "EXP", mth_exp, 4, 6, 6),
    MTH_FLOATS_WITH_JSB("SIN", "SIN", mth_sin, 4, 7, 5),
    SINCOS("SINCOS", mth_sincos, F, 5),
    SINCOS("DSINCOS", mth_sincos, D, 7),
    SINCOS("GSINCOS", mth_sincos, G, 7),
    SINCOS("HSINCOS", mth_sincos, H, 7),
    SINCOS("SINCOSD", mth_sincosd, F, 5),
    SINCOS("DSINCOSD", mth_sincosd, D, 7),
    SINCOS("GSINCOSD", mth_sincosd, G, 7),
    SINCOS("HSINCOSD", mth_sincosd, H, 7),
    MTH_FLOATS_WITH_JSB("SIND", "SIND", mth_sind, 4, 7, 5),
    MTH_FLOATS("SINH", "SINH", mth_sinh, ONE),
    MTH_FLOATS_WITH_JSB("SQRT", "SQRT", mth_sqrt, 3, 5, 8),
    MTH_JSB("SQRT_R2", mth_sqrt, F),
    MTH_FLOATS_WITH_JSB("TAN", "TAN", mth_tan, 4, 7, 5),
    MTH_FLOATS_WITH_JSB("TAND", "TAND", mth_tand, 4, 7, 5),
    MTH_FLOATS("TANH", "TANH", mth_tanh, ONE),

    /* The names that earlier versions of the library had for some JSB forms. */
    MTH_JSB("ACOS_R5", mth_acos, F),
    MTH_JSB("DACOS_R9", mth_acos, D),
    MTH_JSB("GACOS_R9", mth_acos, G),
    MTH_JSB("ASIN_R5", mth_asin, F),
    MTH_JSB("DASIN_R9", mth_asin, D),
    MTH_JSB("GASIN_R9", mth_asin, G),
    MTH_JSB("DEXP_R7", mth_exp, D),
    MTH_JSB("GEXP_R7", mth_exp, G),
    MTH_JSB("TAN_R5", mth_tan, F),
    MTH_JSB("HTAN_R7", mth_tan, H),
    MTH_JSB("TAND_R5", mth_tand, F),
    MTH_JSB("HTAND_R7", mth_tand, H),
};

const RoutineFamily family_mth_elementary = ROUTINE_FAMILY("Elementary functions", routines);
