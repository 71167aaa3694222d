/* Complex numbers of F, D and G parts, the real part first. The variant is the type of a part.
 *
 * MTH$ takes them by reference, and gives a D or G result to an extra first argument. OTS$ takes
 * them by value and gives every result in registers. */
#include <complex.h>

#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/real.h"

typedef long double complex Complex;

static OperandType part_type(const Call *call)
{
    return (OperandType)call->routine->variant;
}

static Complex join(Real real, Real imaginary)
{
    return (long double)real + (long double)imaginary * I;
}

static Complex load(Call *call, Address address)
{
    OperandType type = part_type(call);
    return join(real_load(call, address, type),
                real_load(call, address + operand_type_size(type), type));
}

/* The position of an MTH$ function's first number, if its result is complex. */
static unsigned first_position(const Call *call)
{
    return part_type(call) == TYPE_F ? 1 : 2;
}

static Complex argument(Call *call)
{
    return load(call, call_argument(call, first_position(call)));
}

/* The number at this position, from 1, of those that an OTS$ routine takes by value. */
static Complex operand(Call *call, unsigned position)
{
    OperandType type = part_type(call);
    unsigned longwords = float_longwords(type), first = 1 + (position - 1) * 2 * longwords;
    return join(real_value(call, type, float_argument(call, first, type)),
                real_value(call, type, float_argument(call, first + longwords, type)));
}

static Uint128 pack(Call *call, Complex z)
{
    OperandType type = part_type(call);
    return real_round(call, type, creall(z)) | real_round(call, type, cimagl(z))
                                                   << 8 * operand_type_size(type);
}

static uint32_t in_registers(Call *call, Complex z)
{
    Uint128 parts = pack(call, z);
    return real_to_registers(call, &parts, (size_t)2 * operand_type_size(part_type(call)));
}

static uint32_t complex_result(Call *call, Complex z)
{
    if (part_type(call) == TYPE_F)
        return in_registers(call, z);
    Uint128 parts = pack(call, z);
    guest_write(call, call_argument(call, 1), &parts, sizeof parts);
    return SS$_NORMAL;
}

/* For a function whose result is not complex. */
static uint32_t real_result(Call *call, long double function(Complex))
{
    long double value = function(load(call, call_argument(call, 1)));
    FloatBits result = real_round(call, part_type(call), value);
    return real_to_registers(call, &result, operand_type_size(part_type(call)));
}

static VmsStatus mth_cabs(Call *call)
{
    return real_result(call, cabsl);
}

static VmsStatus mth_real(Call *call)
{
    return real_result(call, creall);
}

static VmsStatus mth_imag(Call *call)
{
    return real_result(call, cimagl);
}

static VmsStatus mth_cmplx(Call *call)
{
    unsigned first = first_position(call);
    return complex_result(call,
                          join(real_load(call, call_argument(call, first), part_type(call)),
                               real_load(call, call_argument(call, first + 1), part_type(call))));
}

static VmsStatus mth_conjg(Call *call)
{
    return complex_result(call, conjl(argument(call)));
}

static VmsStatus mth_ccos(Call *call)
{
    return complex_result(call, ccosl(argument(call)));
}

static VmsStatus mth_csin(Call *call)
{
    return complex_result(call, csinl(argument(call)));
}

static VmsStatus mth_cexp(Call *call)
{
    return complex_result(call, cexpl(argument(call)));
}

static VmsStatus mth_csqrt(Call *call)
{
    return complex_result(call, csqrtl(argument(call)));
}

static VmsStatus mth_clog(Call *call)
{
    Complex z = argument(call);
    if (z == 0)
        real_fail(call, MTH$_LOGZERNEG);
    return complex_result(call, clogl(z));
}

static VmsStatus ots_mulc(Call *call)
{
    return in_registers(call, operand(call, 1) * operand(call, 2));
}

static VmsStatus ots_divc(Call *call)
{
    if (operand(call, 2) == 0)
        call_stop(call, LONGWORDS(SS$_FLTDIV_F));
    return in_registers(call, operand(call, 1) / operand(call, 2));
}

static VmsStatus ots_powcc(Call *call)
{
    Complex base = operand(call, 1), exponent = operand(call, 2);
    if (base == 0 && creall(exponent) <= 0)
        real_fail(call, MTH$_UNDEXP);
    return in_registers(call, base == 0 ? 0 : cpowl(base, exponent));
}

static VmsStatus ots_powcj(Call *call)
{
    Complex square = operand(call, 1), product = 1;
    int64_t exponent = (int32_t)call_argument(call, 2 * float_longwords(part_type(call)) + 1);
    if (square == 0 && exponent <= 0)
        real_fail(call, MTH$_UNDEXP);
    for (int64_t bits = exponent < 0 ? -exponent : exponent; bits; bits >>= 1, square *= square)
        if (bits & 1)
            product *= square;
    return in_registers(call, exponent < 0 ? 1 / product : product);
}

/* The forms for F, D and G of a function whose result is complex. */
#define COMPLEX(f, d, g, function)                                                                 \
    {"MTH$" f, function, "z:f", .variant = TYPE_F},                                                \
        {"MTH$" d, function, "result:>d z:d", .variant = TYPE_D},                                  \
    {                                                                                              \
        "MTH$" g, function, "result:>g z:g", .variant = TYPE_G                                     \
    }

#define SHORT(name) name "_real " name "_imaginary "
#define LONG(name) name "_real " name "_real2 " name "_imaginary " name "_imaginary2 "

static const Routine routines[] = {
    {"MTH$AIMAG", mth_imag, "z:f", .variant = TYPE_F},
    {"MTH$DIMAG", mth_imag, "z:d", .variant = TYPE_D},
    {"MTH$GIMAG", mth_imag, "z:g", .variant = TYPE_G},
    {"MTH$REAL", mth_real, "z:f", .variant = TYPE_F},
    {"MTH$DREAL", mth_real, "z:d", .variant = TYPE_D},
    {"MTH$GREAL", mth_real, "z:g", .variant = TYPE_G},
    {"MTH$CABS", mth_cabs, "z:f", .variant = TYPE_F},
    {"MTH$CDABS", mth_cabs, "z:d", .variant = TYPE_D},
    {"MTH$CGABS", mth_cabs, "z:g", .variant = TYPE_G},
    {"MTH$CMPLX", mth_cmplx, "real:f imaginary:f", .variant = TYPE_F},
    {"MTH$DCMPLX", mth_cmplx, "result:>d real:d imaginary:d", .variant = TYPE_D},
    {"MTH$GCMPLX", mth_cmplx, "result:>g real:g imaginary:g", .variant = TYPE_G},
    COMPLEX("CONJG", "DCONJG", "GCONJG", mth_conjg),
    COMPLEX("CCOS", "CDCOS", "CGCOS", mth_ccos),
    COMPLEX("CEXP", "CDEXP", "CGEXP", mth_cexp),
    COMPLEX("CLOG", "CDLOG", "CGLOG", mth_clog),
    COMPLEX("CSIN", "CDSIN", "CGSIN", mth_csin),
    COMPLEX("CSQRT", "CDSQRT", "CGSQRT", mth_csqrt),
    {"OTS$DIVC", ots_divc, SHORT("a") SHORT("b"), .variant = TYPE_F},
    {"OTS$DIVCD_R3", ots_divc, LONG("a") LONG("b"), .variant = TYPE_D},
    {"OTS$DIVCG_R3", ots_divc, LONG("a") LONG("b"), .variant = TYPE_G},
    {"OTS$MULCD_R3", ots_mulc, LONG("a") LONG("b"), .variant = TYPE_D},
    {"OTS$MULCG_R3", ots_mulc, LONG("a") LONG("b"), .variant = TYPE_G},
    {"OTS$POWCC", ots_powcc, SHORT("base") SHORT("power"), .variant = TYPE_F},
    {"OTS$POWCDCD_R3", ots_powcc, LONG("base") LONG("power"), .variant = TYPE_D},
    {"OTS$POWCGCG_R3", ots_powcc, LONG("base") LONG("power"), .variant = TYPE_G},
    {"OTS$POWCJ", ots_powcj, SHORT("base") "power", .variant = TYPE_F},
    {"OTS$POWCDJ_R3", ots_powcj, LONG("base") "power", .variant = TYPE_D},
    {"OTS$POWCGJ_R3", ots_powcj, LONG("base") "power", .variant = TYPE_G},
};

const RoutineFamily family_complex = ROUTINE_FAMILY("Complex numbers", routines);
