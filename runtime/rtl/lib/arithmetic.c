/* The VAX's extended arithmetic and CRC as routines. Where an instruction would trap, most of them
 * return the trap's status. */
#include "runtime/core/callback.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/real.h"
#include "vax/numbers/float_arithmetic.h"

enum {
    CRC_TABLE_LENGTH = 16,
    CRC_STEP_BITS = 4,
};

/* The variant says whether to subtract, which is to add the complement and one. */
static VmsStatus lib_addx(Call *call)
{
    int32_t length = rtl_number_or(call, 4, 2);
    if (length < 0)
        return LIB$_INVARG;
    uint32_t carry = (uint32_t)call->routine->variant, complement = -carry, overflow = 0;
    for (Address i = 0; i < (Address)length; i++) {
        uint32_t a = guest_long(call, call_argument(call, 1) + 4 * i);
        uint32_t b = guest_long(call, call_argument(call, 2) + 4 * i) ^ complement;
        uint64_t sum = (uint64_t)a + b + carry;
        guest_set_long(call, call_argument(call, 3) + 4 * i, (uint32_t)sum);
        carry = (uint32_t)(sum >> 32);
        overflow = (a ^ (uint32_t)sum) & (b ^ (uint32_t)sum);
    }
    return overflow >> 31 ? SS$_INTOVF : SS$_NORMAL;
}

static VmsStatus lib_adawi(Call *call)
{
    Address total = call_argument(call, 2);
    if (total & 1)
        call_stop(call, LONGWORDS(SS$_ROPRAND));
    int32_t exact = (int16_t)rtl_word(call, 1) + (int16_t)rtl_word(call, 2);
    int16_t sum = (int16_t)exact;
    guest_set_word(call, total, (uint16_t)sum);
    guest_set_word(call, call_argument(call, 3), (uint16_t)((sum > 0) - (sum < 0)));
    return sum == exact ? LIB$_NORMAL : LIB$_INTOVF;
}

static VmsStatus lib_emul(Call *call)
{
    int64_t product = (int64_t)rtl_number(call, 1) * rtl_number(call, 2) + rtl_number(call, 3);
    guest_set_quad(call, call_argument(call, 4), (uint64_t)product);
    return SS$_NORMAL;
}

static VmsStatus lib_ediv(Call *call)
{
    int32_t divisor = rtl_number(call, 1);
    Int128 dividend = (int64_t)guest_quad(call, call_argument(call, 2));
    Int128 quotient = divisor ? dividend / divisor : 0;
    bool is_valid = divisor && quotient == (int32_t)quotient;
    guest_set_long(call, call_argument(call, 3), (uint32_t)(is_valid ? quotient : dividend));
    guest_set_long(call, call_argument(call, 4), is_valid ? (uint32_t)(dividend % divisor) : 0);
    return is_valid ? SS$_NORMAL : divisor ? SS$_INTOVF : SS$_INTDIV;
}

static VmsStatus lib_emod(Call *call)
{
    OperandType type = (OperandType)call->routine->variant;
    unsigned extension = type == TYPE_F || type == TYPE_D ? guest_byte(call, call_argument(call, 2))
                                                          : rtl_word(call, 2);
    FloatInteger integer = {0};
    FloatBits fraction = 0;
    FloatStatus status = float_extended_modulus_wide(
        type, float_load(call, call_argument(call, 1), type), extension,
        float_load(call, call_argument(call, 3), type), &integer, &fraction);
    if (status == FLOAT_RESERVED)
        call_stop(call, LONGWORDS(SS$_ROPRAND));
    guest_set_long(call, call_argument(call, 4), (uint32_t)integer.low_bits);
    float_store(call, call_argument(call, 5), type, fraction);
    if (status == FLOAT_UNDERFLOW)
        return SS$_FLTUND;
    return integer.too_large || integer.low_bits != (int32_t)integer.low_bits ? SS$_INTOVF
                                                                              : SS$_NORMAL;
}

static VmsStatus lib_poly(Call *call)
{
    OperandType type = (OperandType)call->routine->variant;
    unsigned degree = rtl_word(call, 2);
    const uint8_t *table = guest_readable(call, call_argument(call, 3),
                                          (size_t)(degree + 1) * operand_type_size(type));
    FloatBits argument = float_load(call, call_argument(call, 1), type), result = 0;
    FloatStatus status = float_polynomial(type, argument, table, degree, false, &result);
    if (status == FLOAT_RESERVED || status == FLOAT_OVERFLOW)
        return status == FLOAT_RESERVED ? SS$_ROPRAND : SS$_FLTOVF;
    float_store(call, call_argument(call, 4), type, result);
    return SS$_NORMAL;
}

static VmsStatus lib_crc_table(Call *call)
{
    uint32_t polynomial = (uint32_t)rtl_number(call, 1), table[CRC_TABLE_LENGTH];
    for (uint32_t i = 0; i < CRC_TABLE_LENGTH; i++) {
        table[i] = i;
        for (int bit = 0; bit < CRC_STEP_BITS; bit++)
            table[i] = table[i] >> 1 ^ (table[i] & 1 ? polynomial : 0);
    }
    guest_write(call, call_argument(call, 2), table, sizeof table);
    return SS$_NORMAL;
}

static VmsStatus lib_crc(Call *call)
{
    uint32_t crc = (uint32_t)rtl_number(call, 2), table[CRC_TABLE_LENGTH];
    memcpy(table, guest_readable(call, call_argument(call, 1), sizeof table), sizeof table);
    Text stream = rtl_string(call, 3);
    for (size_t i = 0; i < stream.length; i++) {
        crc ^= (uint8_t)stream.start[i];
        crc = crc >> CRC_STEP_BITS ^ table[crc % CRC_TABLE_LENGTH];
        crc = crc >> CRC_STEP_BITS ^ table[crc % CRC_TABLE_LENGTH];
    }
    return crc;
}

#define EMOD(kind, extension)                                                                      \
    "multiplier:" kind " extension:" extension " multiplicand:" kind                               \
    " integer:>long fraction:>" kind
#define POLY(kind) "argument:" kind " degree:word coefficients:address result:>" kind

static const Routine routines[] = {
    {"LIB$ADAWI", lib_adawi, "addend:word sum:>word sign:>word"},
    {"LIB$ADDX", lib_addx, "a:quad b:quad sum:>quad [length:long]", .variant = false},
    {"LIB$CRC", lib_crc, "table:address initial:long stream:string"},
    {"LIB$CRC_TABLE", lib_crc_table, "polynomial:long table:address"},
    {"LIB$EDIV", lib_ediv, "divisor:long dividend:quad quotient:>long remainder:>long"},
    {"LIB$EMODD", lib_emod, EMOD("d", "byte"), .variant = TYPE_D},
    {"LIB$EMODF", lib_emod, EMOD("f", "byte"), .variant = TYPE_F},
    {"LIB$EMODG", lib_emod, EMOD("g", "word"), .variant = TYPE_G},
    {"LIB$EMODH", lib_emod, EMOD("h", "word"), .variant = TYPE_H},
    {"LIB$EMUL", lib_emul, "multiplier:long multiplicand:long addend:long product:>quad"},
    {"LIB$POLYD", lib_poly, POLY("d"), .variant = TYPE_D},
    {"LIB$POLYF", lib_poly, POLY("f"), .variant = TYPE_F},
    {"LIB$POLYG", lib_poly, POLY("g"), .variant = TYPE_G},
    {"LIB$POLYH", lib_poly, POLY("h"), .variant = TYPE_H},
    {"LIB$SUBX", lib_addx, "a:quad b:quad difference:>quad [length:long]", .variant = true},
};

const RoutineFamily family_arithmetic = ROUTINE_FAMILY("Extended arithmetic and CRC", routines);
