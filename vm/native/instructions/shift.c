/* Shifts and rotation. A count beyond the size of the operand is for the plain path. */
#include "vm/native/conditions.h"
#include "vm/native/operands.h"

static int constant_count(const Instruction *instruction)
{
    return (int8_t)instruction->specifiers[0].value;
}

static bool knows_count(Instruction *instruction)
{
    return specifier_is_constant(&instruction->specifiers[0]) &&
           abs(constant_count(instruction)) < 8 * instruction->specifiers[1].size;
}

/* The exact result is in RDX. */
static void store_long(Jit *jit, bool may_overflow)
{
    Place destination = operand_at(jit, 2);
    emit_move(jit, destination, EDX);
    conditions_of_copy(jit, destination, EDX);
    if (may_overflow && conditions_want_overflow(jit)) {
        emit_sign_extend(jit, RCX, EDX);
        EMIT(CMP, RCX, RDX);
        conditions_set_overflow(jit, IF_NOT_EQUAL);
    }
}

static void shift_long_by_constant(Jit *jit)
{
    int count = constant_count(&jit->node->instruction);
    Place value = count > 0 && conditions_want_overflow(jit) ? RDX : EDX;
    emit_sign_extend(jit, value, operand_at(jit, 1));
    EMIT_AS(count > 0 ? ZYDIS_MNEMONIC_SHL : ZYDIS_MNEMONIC_SAR, value, NUMBER(abs(count)));
    store_long(jit, count > 0);
}

/* Either direction is a shift to the right from the top of a quadword. */
static void shift_long(Jit *jit)
{
    Place count = operand_held(jit, 0);
    emit_move(jit, EDX, operand_at(jit, 1));
    EMIT(SHL, RDX, NUMBER(32));
    emit_sign_extend(jit, EAX, count);
    EMIT(MOV, ECX, NUMBER(32));
    EMIT(SUB, ECX, EAX);
    EMIT(CMP, ECX, NUMBER(63));
    bail_if(jit, IF_ABOVE);
    EMIT(SARX, RDX, RDX, RCX);
    store_long(jit, true);
}

/* One of the two shifts is by zero. The bits that the left one has lost are kept in a temporary. */
static void shift_quadword(Jit *jit)
{
    Place count = operand_held(jit, 0), lost = temporary(1, 8);
    operand_load_quadword(jit, 1);
    emit_sign_extend(jit, EAX, count);
    emit_address(jit, ECX, place_memory(HOST_AX, 63, 1));
    EMIT(CMP, ECX, NUMBER(2 * 63));
    bail_if(jit, IF_ABOVE);
    EMIT(MOV, ECX, EAX);
    EMIT(SAR, ECX, NUMBER(31));
    EMIT(AND, ECX, EAX);
    EMIT(SUB, EAX, ECX);
    EMIT(NEG, ECX);
    EMIT(SARX, RCX, RDX, RCX);
    EMIT(SHLX, RDX, RCX, RAX);
    if (conditions_want_overflow(jit)) {
        EMIT(SARX, RAX, RDX, RAX);
        EMIT(XOR, RAX, RCX);
        EMIT(MOV, lost, RAX);
    }
    operand_store_quadword(jit, 2);
    conditions_of_quadword(jit);
    if (conditions_want_overflow(jit)) {
        EMIT(CMP, lost, NUMBER(0));
        conditions_set_overflow(jit, IF_NOT_EQUAL);
    }
}

static void rotate(Jit *jit)
{
    Place count = operand_held(jit, 0);
    emit_move(jit, EDX, operand_at(jit, 1));
    if (count.kind == PLACE_CONSTANT) {
        EMIT(RORX, EDX, EDX, NUMBER(-count.value & 31));
    } else {
        emit_zero_extend(jit, ECX, count);
        EMIT(ROL, EDX, place_sized(RCX, 1));
    }
    store_long(jit, false);
}

/* clang-format off */
const Rule shift_rules[] = {
    {OP_ASHL, shift_long_by_constant, SETS_ALL, 0, knows_count},
    {OP_ASHL, shift_long,             SETS_ALL | YIELDS},
    {OP_ASHQ, shift_quadword,         SETS_ALL | YIELDS},
    {OP_ROTL, rotate,                 SETS_NZV},
    {0},
};
/* clang-format on */
