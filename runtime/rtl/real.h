/* Numbers for the mathematical routines. A Real is IEEE's binary128, which has H's 113 bits and so
 * holds every F, D and G value and every integer exactly. */
#pragma once

#include <float.h>
#include <math.h>

#include "runtime/core/guest.h"
#include "vax/numbers/float.h"

/* REAL(sin) is the C library's sine of a Real. */
#if LDBL_MANT_DIG == 113
typedef long double Real;
#define REAL(function) function##l
#else
typedef __float128 Real;
#define REAL(function) function##f128
#if !__HAVE_FLOAT128
/* The C library has these whichever the compiler, but declares them for gcc alone. */
Real acosf128(Real), asinf128(Real), atanf128(Real), atan2f128(Real, Real), atanhf128(Real);
Real cosf128(Real), coshf128(Real), sinf128(Real), sinhf128(Real), tanf128(Real), tanhf128(Real);
Real expf128(Real), logf128(Real), log2f128(Real), log10f128(Real), powf128(Real, Real);
Real fabsf128(Real), floorf128(Real), roundf128(Real), truncf128(Real), sqrtf128(Real);
Real fmodf128(Real, Real), remainderf128(Real, Real), frexpf128(Real, int *), ldexpf128(Real, int);
#endif
#endif

static inline FloatBits float_load(Call *call, Address address, OperandType type)
{
    FloatBits value = 0;
    memcpy(&value, guest_readable(call, address, operand_type_size(type)), operand_type_size(type));
    return value;
}

static inline void float_store(Call *call, Address address, OperandType type, FloatBits value)
{
    guest_write(call, address, &value, operand_type_size(type));
}

static inline unsigned float_longwords(OperandType type)
{
    return operand_type_size(type) / 4;
}

/* A number passed by value, in the longwords from this position on. */
static inline FloatBits float_argument(const Call *call, unsigned position, OperandType type)
{
    FloatBits value = 0;
    for (unsigned i = float_longwords(type); i--;)
        value = value << 32 | call_argument(call, position + i);
    return value;
}

FloatStatus real_from_float(OperandType type, FloatBits value, Real *result);
FloatStatus real_to_float(OperandType type, Real value, FloatBits *result);

/* The value of a floating number, a word or a longword. Signals SS$_ROPRAND for a reserved one. */
Real real_value(Call *call, OperandType type, FloatBits value);

static inline Real real_load(Call *call, Address address, OperandType type)
{
    return real_value(call, type, float_load(call, address, type));
}

/* Rounds a result to a floating type, or cuts it to a word or a longword. One that is too large
 * ends the call as real_fail does. One that is too small is zero, and is signalled if the caller
 * has asked for floating underflows. */
FloatBits real_round(Call *call, OperandType type, Real value);

/* Signals an MTH$ condition. If a handler continues, the call ends with the R0 and R1 that it
 * leaves in the mechanism array, which are a reserved operand unless it changes them. They
 * also go to the first argument, if that is where the routine puts its result. */
_Noreturn void real_fail(Call *call, VmsStatus status);

/* Puts the bytes of a result in R0 and up, and returns R0. */
uint32_t real_to_registers(Call *call, const void *result, size_t size);
