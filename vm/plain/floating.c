/* Floating instructions: the operands, condition codes and faults around vax/numbers/. */
#include "vax/numbers/float_arithmetic.h"
#include "vm/plain/routines.h"

enum {
    POLY_HIGHEST_DEGREE = 31
};

SPECIALISED FloatBits bits_of(OperandType type, const PlainOperand *operand)
{
    return type == TYPE_F ? operand->value : type == TYPE_H ? operand->octa : operand->quad;
}

#define FLOAT_OPERAND(index) bits_of(type, &instruction->operands[index])

/* Raises the fault that the status calls for. Otherwise there is a result to store. */
static inline void check(Vm *vm, FloatStatus status)
{
    static const VmExceptionKind faults[] = {
        [FLOAT_UNDERFLOW] = VM_FAULT_FLOAT_UNDERFLOW,
        [FLOAT_OVERFLOW] = VM_FAULT_FLOAT_OVERFLOW,
        [FLOAT_DIVIDE_BY_ZERO] = VM_FAULT_FLOAT_DIVIDE,
        [FLOAT_RESERVED] = VM_FAULT_RESERVED_OPERAND,
    };
    if (status != FLOAT_OK && (status != FLOAT_UNDERFLOW || vm->psl & VM_PSL_FU))
        vm_fault(vm, faults[status]);
}

/* Faults on a reserved operand, and clears the fraction of a zero. */
SPECIALISED FloatBits cleaned(Vm *vm, OperandType type, FloatBits value)
{
    if (float_is_reserved(type, value))
        vm_fault(vm, VM_FAULT_RESERVED_OPERAND);
    return float_is_zero(type, value) ? 0 : value;
}

/* N and Z of a clean value. */
static inline uint32_t conditions_of(FloatBits value)
{
    return float_is_negative(value) * VM_PSL_N | ((uint16_t)value == 0) * VM_PSL_Z;
}

SPECIALISED void store(OperandType type, Vm *vm, const PlainOperand *operand, FloatBits value,
                       uint32_t carry)
{
    plain_put(vm, operand, operand_type_size(type), value);
    plain_set_conditions(vm, conditions_of(value) | carry);
}

/* Defines a routine whose body is compiled once for each `type` of the operand at `index`. */
#define FLOAT_ROUTINE(name, index)                                                                 \
    SPECIALISED void name##_as(OperandType type, Vm *vm, const PlainInstruction *instruction);     \
    ROUTINE(name)                                                                                  \
    {                                                                                              \
        FLOAT_FOR_TYPE(plain_type(instruction, index), name##_as, vm, instruction);                \
    }                                                                                              \
    SPECIALISED void name##_as(OperandType type, Vm *vm, const PlainInstruction *instruction)

SPECIALISED void compute(FloatOperation operation, OperandType type, Vm *vm,
                         const PlainInstruction *instruction)
{
    FloatBits result = 0;
    check(vm, float_compute(operation, type, FLOAT_OPERAND(1), FLOAT_OPERAND(0), &result));
    store(type, vm, &instruction->operands[plain_last(instruction)], result, 0);
}

FLOAT_ROUTINE(plain_add_float, 0)
{
    compute(FLOAT_ADD, type, vm, instruction);
}

FLOAT_ROUTINE(plain_subtract_float, 0)
{
    compute(FLOAT_SUBTRACT, type, vm, instruction);
}

FLOAT_ROUTINE(plain_multiply_float, 0)
{
    compute(FLOAT_MULTIPLY, type, vm, instruction);
}

FLOAT_ROUTINE(plain_divide_float, 0)
{
    compute(FLOAT_DIVIDE, type, vm, instruction);
}

FLOAT_ROUTINE(plain_move_float, 0)
{
    FloatBits value = cleaned(vm, type, FLOAT_OPERAND(0));
    store(type, vm, &instruction->operands[1], value, plain_carry(vm));
}

FLOAT_ROUTINE(plain_negate_float, 0)
{
    FloatBits value = cleaned(vm, type, FLOAT_OPERAND(0));
    store(type, vm, &instruction->operands[1], float_negate(type, value), 0);
}

FLOAT_ROUTINE(plain_test_float, 0)
{
    plain_set_conditions(vm, conditions_of(cleaned(vm, type, FLOAT_OPERAND(0))));
}

FLOAT_ROUTINE(plain_compare_float, 0)
{
    int order = 0;
    check(vm, float_compare(type, FLOAT_OPERAND(0), FLOAT_OPERAND(1), &order));
    plain_set_conditions(vm, plain_sign_conditions(order));
}

FLOAT_ROUTINE(plain_add_compare_branch_float, 0)
{
    FloatBits limit = cleaned(vm, type, FLOAT_OPERAND(0)), step = FLOAT_OPERAND(1), index = 0;
    int order = 0;
    check(vm, float_add(type, FLOAT_OPERAND(2), step, &index));
    float_compare(type, index, limit, &order);
    store(type, vm, &instruction->operands[2], index, plain_carry(vm));
    plain_branch_if(vm, instruction, float_is_negative(step) ? order >= 0 : order <= 0);
}

FLOAT_ROUTINE(plain_integer_to_float, 1)
{
    store(type, vm, &instruction->operands[1], float_from_integer(type, SIGNED_OPERAND(0)), 0);
}

SPECIALISED void to_integer(FloatRounding rounding, OperandType type, Vm *vm,
                            const PlainInstruction *instruction)
{
    FloatInteger integer = {0};
    check(vm, float_to_integer(type, FLOAT_OPERAND(0), rounding, &integer));
    plain_store_integer(vm, instruction, 1, integer.low_bits, false);
    if (integer.too_large)
        plain_integer_overflow(vm);
}

FLOAT_ROUTINE(plain_truncate_float, 0)
{
    to_integer(FLOAT_TRUNCATE, type, vm, instruction);
}

FLOAT_ROUTINE(plain_round_float, 0)
{
    to_integer(FLOAT_ROUND, type, vm, instruction);
}

SPECIALISED void store_parts(OperandType type, Vm *vm, const PlainOperand *operand,
                             FloatParts parts)
{
    FloatBits result = 0;
    check(vm, float_pack(type, parts, FLOAT_ROUND, &result));
    store(type, vm, operand, result, 0);
}

FLOAT_ROUTINE(plain_convert_float, 0)
{
    FloatParts parts = float_unpack(type, cleaned(vm, type, FLOAT_OPERAND(0)));
    FLOAT_FOR_TYPE(plain_type(instruction, 1), store_parts, vm, &instruction->operands[1], parts);
}

SPECIALISED void store_split(OperandType type, Vm *vm, const PlainInstruction *instruction,
                             uint32_t integer, FloatBits fraction)
{
    plain_destination(vm, &instruction->operands[4], operand_type_size(type));
    plain_put(vm, &instruction->operands[3], 4, integer);
    store(type, vm, &instruction->operands[4], fraction, 0);
}

SPECIALISED void extended_modulus_wide(OperandType type, Vm *vm,
                                       const PlainInstruction *instruction)
{
    FloatInteger integer = {0};
    FloatBits fraction = 0;
    check(vm, float_extended_modulus_wide(type, FLOAT_OPERAND(0), OPERAND(1), FLOAT_OPERAND(2),
                                          &integer, &fraction));
    store_split(type, vm, instruction, (uint32_t)integer.low_bits, fraction);
    if (integer.too_large || integer.low_bits != (int32_t)integer.low_bits)
        plain_integer_overflow(vm);
}

FLOAT_ROUTINE(plain_extended_modulus, 0)
{
    int32_t integer = 0;
    FloatBits fraction = 0;
    if (float_extended_modulus_ordinary(type, FLOAT_OPERAND(0), OPERAND(1), FLOAT_OPERAND(2),
                                        &integer, &fraction))
        store_split(type, vm, instruction, (uint32_t)integer, fraction);
    else
        extended_modulus_wide(type, vm, instruction);
}

FLOAT_ROUTINE(plain_polynomial, 0)
{
    uint32_t degree = OPERAND(1), table = OPERAND(2);
    uint32_t table_size = (degree + 1) * operand_type_size(type);
    FloatBits argument = cleaned(vm, type, FLOAT_OPERAND(0)), result = 0;
    if (degree > POLY_HIGHEST_DEGREE)
        vm_fault(vm, VM_FAULT_RESERVED_OPERAND);
    check(vm, float_polynomial(type, argument, vm_must_read(vm, table, table_size), degree,
                               vm->psl & VM_PSL_FU, &result));
    memset(vm->registers, 0, (type == TYPE_F ? 4 : 6) * sizeof *vm->registers);
    vm->registers[type == TYPE_H ? 5 : 3] = table + table_size;
    store(type, vm, &(PlainOperand){.place = 0, .is_register = true}, result, 0);
}
