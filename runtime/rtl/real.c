/* Numbers for the mathematical routines. */
#include "runtime/rtl/real.h"

#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"

/* H differs from binary128 in the order of its words, and in having its exponent 2 higher. */
enum {
    FRACTION_BITS = 112,
    EXPONENT_MASK = 0x7FFF,
    EXPONENT_OFFSET = 2,
};

static Uint128 reverse_words(Uint128 bits)
{
    Uint128 reversed = 0;
    for (int word = 0; word < 8; word++, bits >>= 16)
        reversed = reversed << 16 | (uint16_t)bits;
    return reversed;
}

FloatStatus real_from_float(OperandType type, FloatBits value, Real *result)
{
    FloatStatus status = float_convert(type, value, TYPE_H, &value);
    if (status != FLOAT_OK)
        return status;
    Uint128 bits = float_is_zero(TYPE_H, value) ? 0 : reverse_words(value);
    bool is_tiny = float_exponent_field(TYPE_H, value) <= EXPONENT_OFFSET;
    if (!is_tiny)
        bits -= (Uint128)EXPONENT_OFFSET << FRACTION_BITS;
    memcpy(result, &bits, sizeof *result);
    if (is_tiny)
        *result /= 1 << EXPONENT_OFFSET;
    return FLOAT_OK;
}

FloatStatus real_to_float(OperandType type, Real value, FloatBits *result)
{
    Real scaled = value * (1 << EXPONENT_OFFSET);
    Uint128 bits;
    memcpy(&bits, &scaled, sizeof bits);
    unsigned exponent = (unsigned)(bits >> FRACTION_BITS) & EXPONENT_MASK;
    if (exponent == 0) {
        *result = 0;
        return value == 0 ? FLOAT_OK : FLOAT_UNDERFLOW;
    }
    if (exponent == EXPONENT_MASK) {
        /* To binary128 this is infinity, but H uses the exponent for its largest numbers. */
        memcpy(&bits, &value, sizeof bits);
        if ((bits >> FRACTION_BITS & EXPONENT_MASK) > EXPONENT_MASK - EXPONENT_OFFSET)
            return FLOAT_OVERFLOW;
        bits += (Uint128)EXPONENT_OFFSET << FRACTION_BITS;
    }
    return float_convert(TYPE_H, reverse_words(bits), type, result);
}

Real real_value(Call *call, OperandType type, FloatBits value)
{
    if (!operand_type_is_float(type))
        return type == TYPE_WORD ? (int16_t)value : (int32_t)value;
    Real result;
    if (real_from_float(type, value, &result) != FLOAT_OK)
        call_stop(call, LONGWORDS(SS$_ROPRAND));
    return result;
}

static void signal_at_caller(Call *call, VmsStatus status)
{
    Address saved_pc =
        rtl_is_jsb(call) ? call->registers[RTL_SP] : call->registers[RTL_FP] + SF$L_SAVE_PC;
    call_signal(call, LONGWORDS(status, 1, guest_long(call, saved_pc)));
}

void real_fail(Call *call, VmsStatus status)
{
    call->registers[0] = FLOAT_SIGN;
    call->registers[1] = 0;
    signal_at_caller(call, status);
    Parameter first;
    if (routine_parameter(call->routine, 1, &first) && first.is_output) {
        FloatBits result = (uint64_t)call->registers[1] << 32 | call->registers[0];
        guest_write(call, call_argument(call, 1), &result, sizeof result);
    }
    call_return(call, call->registers[0]);
}

static bool caller_wants_underflow(Call *call)
{
    return !rtl_is_jsb(call) &&
           guest_word(call, call->registers[RTL_FP] + SF$W_SAVE_PSW) & PSL$M_FU;
}

static FloatBits round_to_integer(Call *call, OperandType type, Real value)
{
    Real whole = REAL(trunc)(value), largest = type == TYPE_WORD ? INT16_MAX : INT32_MAX;
    if (whole > largest || whole < -largest - 1)
        call_stop(call, LONGWORDS(SS$_INTOVF));
    return (uint32_t)(int32_t)whole;
}

FloatBits real_round(Call *call, OperandType type, Real value)
{
    if (!operand_type_is_float(type))
        return round_to_integer(call, type, value);
    FloatBits result = 0;
    FloatStatus status = real_to_float(type, value, &result);
    if (status == FLOAT_OVERFLOW)
        real_fail(call, MTH$_FLOOVEMAT);
    if (status == FLOAT_UNDERFLOW && caller_wants_underflow(call))
        signal_at_caller(call, MTH$_FLOUNDMAT);
    return result;
}

uint32_t real_to_registers(Call *call, const void *result, size_t size)
{
    memcpy(call->registers, result, size < sizeof(uint32_t) ? sizeof(uint32_t) : size);
    return call->registers[0];
}
