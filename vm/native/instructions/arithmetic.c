/* Integer arithmetic and bitwise operations. Division by zero or by -1 is for the plain path. */
#include "vm/native/conditions.h"
#include "vm/native/operands.h"

#define HOST(name) ZYDIS_MNEMONIC_##name

/* Of an instruction with two operands or three. `second` is what is subtracted from. */
typedef struct {
    Place first, second, destination;
} Operands;

static Operands find_operands(Jit *jit)
{
    unsigned last = last_position(jit), size = specifier_at(jit, last)->size;
    Place first = operand_kept(jit, 0, EDX);
    Place second = operand_kept(jit, 1, place_is_scratch(first) ? temporary(1, 4) : EDX);
    Place destination = last == 1 ? second : operand_at(jit, last);
    return (Operands){place_sized(first, size), place_sized(second, size), destination};
}

static void exchange_unless_in_place(Operands *operands)
{
    if (!place_is(operands->second, operands->destination) &&
        (place_is(operands->first, operands->destination) || place_uses(operands->first, HOST_CX) ||
         operands->second.kind == PLACE_CONSTANT))
        *operands = (Operands){operands->second, operands->first, operands->destination};
}

/* Puts the second operand into a register that can take the result. */
static Place start_result(Jit *jit, Operands operands)
{
    Place destination = operands.destination;
    if (destination.kind == PLACE_REGISTER &&
        (place_is(operands.second, destination) || !place_uses(operands.first, destination.base))) {
        emit_move(jit, destination, operands.second);
        return destination;
    }
    emit_zero_extend(jit, ECX, operands.second);
    return place_sized(RCX, destination.size);
}

static void operate(Jit *jit, ZydisMnemonic operation, Operands operands)
{
    bool is_in_place = place_is(operands.second, operands.destination);
    Place result = is_in_place ? operands.destination : start_result(jit, operands);
    emit_operation(jit, operation, result, operands.first);
    emit_move(jit, operands.destination, result);
}

static void sum(Jit *jit)
{
    ZydisMnemonic operation = rule_variant(jit);
    Operands operands = find_operands(jit);
    if (operation == HOST(ADD))
        exchange_unless_in_place(&operands);
    if (node_has(jit->node, READS_C)) {
        EMIT(MOVZX, ECX, CORE(native.carry));
        EMIT(NEG, ECX);
    }
    operate(jit, operation, operands);
    conditions_of_sum(jit, operation, operands.destination, operands.first);
}

/* AND is for BIC, whose mask is complemented first. */
static void apply_mask(Jit *jit)
{
    ZydisMnemonic operation = rule_variant(jit);
    Operands operands = find_operands(jit);
    if (operation == HOST(AND) && operands.first.kind == PLACE_CONSTANT) {
        operands.first.value = ~operands.first.value;
    } else if (operation == HOST(AND)) {
        emit_zero_extend(jit, ECX, operands.first);
        EMIT(NOT, ECX);
        operands.first = place_sized(RCX, operands.first.size);
    }
    exchange_unless_in_place(&operands);
    operate(jit, operation, operands);
    conditions_of_logic(jit, operands.destination);
}

static void multiply(Jit *jit)
{
    Operands operands = find_operands(jit);
    exchange_unless_in_place(&operands);
    Place result = start_result(jit, operands);
    if (operands.first.kind == PLACE_CONSTANT)
        EMIT(IMUL, result, result, operands.first);
    else
        EMIT(IMUL, result, operands.first);
    emit_move(jit, operands.destination, result);
    conditions_of_value(jit, operands.destination);
    if (conditions_want_overflow(jit))
        conditions_set_overflow(jit, IF_OVERFLOW);
}

static bool divides_by_constant(Instruction *instruction)
{
    const Specifier *divisor = &instruction->specifiers[0];
    return specifier_is_constant(divisor) &&
           place_constant(divisor->value, divisor->size).value > 1;
}

/* Multiplies by the reciprocal, rounded up to 32 bits, as Granlund and Montgomery describe. */
static void divide_by_constant(Jit *jit)
{
    uint64_t divisor = specifier_at(jit, 0)->value;
    unsigned shift = 31 + (64 - __builtin_clzll(divisor - 1));
    emit_sign_extend(jit, RAX, operand_at(jit, 1));
    EMIT(MOV, EDX, NUMBER(((uint64_t)1 << shift) / divisor + 1));
    EMIT(IMUL, RDX, RAX);
    EMIT(SAR, RDX, NUMBER(shift));
    EMIT(SAR, EAX, NUMBER(31));
    EMIT(SUB, EDX, EAX);
    conditions_of_value(jit, operand_store(jit, last_position(jit)));
}

/* Into RCX. Uses RDX. */
static void load_divisor(Jit *jit, Place divisor)
{
    emit_sign_extend(jit, RCX, divisor);
    emit_address(jit, EDX, place_memory(HOST_CX, 1, 1));
    EMIT(CMP, EDX, NUMBER(1));
    bail_if(jit, IF_NOT_ABOVE);
}

static void divide(Jit *jit)
{
    Place divisor = operand_held(jit, 0);
    emit_sign_extend(jit, EAX, operand_at(jit, 1));
    load_divisor(jit, divisor);
    EMIT_ALONE(CDQ);
    EMIT(IDIV, ECX);
    EMIT(MOV, EDX, EAX);
    conditions_of_value(jit, operand_store(jit, last_position(jit)));
}

static void extended_multiply(Jit *jit)
{
    emit_sign_extend(jit, RDX, operand_at(jit, 0));
    emit_sign_extend(jit, RCX, operand_at(jit, 1));
    EMIT(IMUL, RDX, RCX);
    emit_sign_extend(jit, RCX, operand_at(jit, 2));
    EMIT(ADD, RDX, RCX);
    operand_store_quadword(jit, 3);
    conditions_of_quadword(jit);
}

/* Only one destination at a time can be reached through RAX. */
static bool has_simple_destination(Instruction *instruction)
{
    return instruction->specifiers[2].kind == SPECIFIER_REGISTER ||
           instruction->specifiers[3].kind == SPECIFIER_REGISTER;
}

/* The host divides soonest when nothing is negative and it need not join the dividend's halves. */
static void extended_divide(Jit *jit)
{
    Place divisor = operand_held(jit, 0), remainder = temporary(3, 4);
    Place dividend = operand_at(jit, 1);
    emit_move(jit, EDX, operand_second_half(jit, 1, dividend));
    emit_move(jit, EAX, place_sized(dividend, 4));
    emit_move(jit, ECX, divisor);

    Aside with_signs = aside_begin(jit, SECTION_ASIDE);
    EMIT(SHL, RDX, NUMBER(32));
    EMIT(OR, RAX, RDX);
    load_divisor(jit, divisor);
    EMIT_ALONE(CQO);
    EMIT(IDIV, RCX);
    emit_sign_extend(jit, RCX, EAX);
    EMIT(CMP, RCX, RAX);
    bail_if(jit, IF_NOT_EQUAL);
    jump_to(jit, with_signs.resume);
    aside_end(jit, &with_signs);

    EMIT(TEST, ECX, ECX);
    jump_if(jit, IF_NEGATIVE, with_signs.label);
    EMIT(CMP, EDX, ECX);
    jump_if(jit, IF_NOT_BELOW, with_signs.label);
    EMIT(DIV, ECX);
    EMIT(TEST, EAX, EAX);
    bail_if(jit, IF_NEGATIVE);
    label_bind(jit, with_signs.resume);
    EMIT(MOV, remainder, EDX);
    EMIT(MOV, EDX, EAX);

    /* Memory comes first, since its address may depend on the other destination. */
    Place quotient_to = operand_at(jit, 2), remainder_to = operand_at(jit, 3);
    bool is_remainder_first = specifier_at(jit, 3)->kind != SPECIFIER_REGISTER;
    if (is_remainder_first)
        emit_move(jit, remainder_to, remainder);
    emit_move(jit, quotient_to, EDX);
    if (!is_remainder_first)
        emit_move(jit, remainder_to, remainder);
    conditions_of_value(jit, EDX);
}

static void compute_index(Jit *jit)
{
    emit_move(jit, EDX, operand_at(jit, 0));
    EMIT(CMP, EDX, operand_at(jit, 1));
    bail_if(jit, IF_LESS);
    EMIT(CMP, EDX, operand_at(jit, 2));
    bail_if(jit, IF_GREATER);
    EMIT(ADD, EDX, operand_at(jit, 4));
    emit_move(jit, ECX, operand_at(jit, 3));
    EMIT(IMUL, EDX, ECX);
    conditions_of_value(jit, operand_store(jit, 5));
}

/* clang-format off */
#define DIVISION(opcode) \
    {opcode, divide_by_constant, SETS_ALL, 0, divides_by_constant}, {opcode, divide, SETS_ALL | YIELDS}

const Rule arithmetic_rules[] = {
    RULE_BWL(ADD, 2, sum,        SETS_ALL,           HOST(ADD)),
    RULE_BWL(ADD, 3, sum,        SETS_ALL,           HOST(ADD)),
    RULE_BWL(INC, ,  sum,        SETS_ALL,           HOST(ADD), implies_one_first),
    RULE_BWL(SUB, 2, sum,        SETS_ALL,           HOST(SUB)),
    RULE_BWL(SUB, 3, sum,        SETS_ALL,           HOST(SUB)),
    RULE_BWL(DEC, ,  sum,        SETS_ALL,           HOST(SUB), implies_one_first),
    RULE_BWL(MNEG, , sum,        SETS_ALL,           HOST(SUB), implies_zero_second),
    {OP_ADWC,        sum,        SETS_ALL | READS_C, HOST(ADC)},
    {OP_SBWC,        sum,        SETS_ALL | READS_C, HOST(SBB)},
    RULE_BWL(BIS, 2, apply_mask, SETS_NZV,           HOST(OR)),
    RULE_BWL(BIS, 3, apply_mask, SETS_NZV,           HOST(OR)),
    RULE_BWL(BIC, 2, apply_mask, SETS_NZV,           HOST(AND)),
    RULE_BWL(BIC, 3, apply_mask, SETS_NZV,           HOST(AND)),
    RULE_BWL(XOR, 2, apply_mask, SETS_NZV,           HOST(XOR)),
    RULE_BWL(XOR, 3, apply_mask, SETS_NZV,           HOST(XOR)),
    RULE_BWL(MCOM, , apply_mask, SETS_NZV,           HOST(XOR), implies_ones_first),
    {OP_MULW2, multiply, SETS_ALL}, {OP_MULW3, multiply, SETS_ALL},
    {OP_MULL2, multiply, SETS_ALL}, {OP_MULL3, multiply, SETS_ALL},
    DIVISION(OP_DIVB2), DIVISION(OP_DIVB3),
    DIVISION(OP_DIVW2), DIVISION(OP_DIVW3),
    DIVISION(OP_DIVL2), DIVISION(OP_DIVL3),
    {OP_EMUL,  extended_multiply, SETS_ALL},
    {OP_EDIV,  extended_divide,   SETS_ALL | YIELDS, 0, has_simple_destination},
    {OP_INDEX, compute_index,     SETS_ALL | YIELDS},
    {0},
};
/* clang-format on */
