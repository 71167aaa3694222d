/* F, D and G moves and comparisons, and how all floating rules reach their operands. */
#include "vm/native/instructions/floating.h"

#include "vm/native/conditions.h"
#include "vm/native/operands.h"

void floating_load_in_order(Jit *jit, unsigned position, Place to)
{
    Place first = operand_at(jit, position);
    bool is_f = operand_type_at(jit, position) == TYPE_F;
    if (first.kind == PLACE_CONSTANT) {
        uint64_t ordered = float_reverse_words(first.value);
        EMIT(MOV, place_sized(to, first.size),
             place_constant(is_f ? ordered >> 32 : ordered, first.size));
        return;
    }
    if (!is_f)
        EMIT(RORX, ECX, operand_second_half(jit, position, first), NUMBER(16));
    EMIT(RORX, place_sized(to, 4), place_sized(first, 4), NUMBER(16));
    if (!is_f) {
        EMIT(SHL, to, NUMBER(32));
        EMIT(OR, to, RCX);
    }
}

/* The first word of a clean value has the value's sign. */
void floating_store_in_order(Jit *jit, unsigned position)
{
    Place first = operand_at(jit, position);
    if (operand_type_at(jit, position) != TYPE_F) {
        EMIT(RORX, ECX, EDX, NUMBER(16));
        EMIT(MOV, operand_second_half(jit, position, first), ECX);
        EMIT(SHR, RDX, NUMBER(32));
    }
    EMIT(RORX, EDX, EDX, NUMBER(16));
    EMIT(MOV, place_sized(first, 4), EDX);
    conditions_of_copy(jit, place_sized(first, 2), place_sized(RDX, 2));
}

void floating_store(Jit *jit, unsigned position)
{
    if (operand_type_at(jit, position) == TYPE_F)
        EMIT(SHR, RDX, NUMBER(32));
    floating_store_in_order(jit, position);
}

static void require_clean(Jit *jit, Place exponent_mask)
{
    EMIT(TEST, exponent_mask.kind == PLACE_CONSTANT ? EDX : exponent_mask,
         exponent_mask.kind == PLACE_CONSTANT ? exponent_mask : RDX);
    Aside zero = aside_if(jit, IF_EQUAL);
    EMIT(TEST, RDX, RDX);
    bail_if(jit, IF_NOT_EQUAL);
    aside_rejoin(jit, &zero);
}

void floating_load_clean(Jit *jit, unsigned position)
{
    OperandType type = operand_type_at(jit, position);
    floating_load_in_order(jit, position, RDX);
    if (type == TYPE_F)
        EMIT(SHL, RDX, NUMBER(32));
    require_clean(jit,
                  quadword_constant(jit, INT64_MAX >> fraction_bits(type) << fraction_bits(type)));
}

/* These three leave the words as they lie. */

static void load_clean_as_it_lies(Jit *jit)
{
    OperandType type = operand_type_at(jit, 0);
    if (type == TYPE_F)
        emit_move(jit, EDX, operand_at(jit, 0));
    else
        operand_load_quadword(jit, 0);
    require_clean(jit, NUMBER(FLOAT_SIGN - (FLOAT_SIGN >> float_exponent_bits(type))));
}

static void move(Jit *jit)
{
    load_clean_as_it_lies(jit);
    if (rule_variant(jit)) {
        EMIT(MOV, RCX, RDX);
        EMIT(XOR, RCX, NUMBER(FLOAT_SIGN));
        EMIT(TEST, EDX, EDX);
        EMIT(CMOVNZ, RDX, RCX);
    }
    if (operand_type_at(jit, 0) == TYPE_F)
        operand_store(jit, 1);
    else
        operand_store_quadword(jit, 1);
    conditions_of_value(jit, place_sized(RDX, 2));
}

static void test(Jit *jit)
{
    load_clean_as_it_lies(jit);
    conditions_of_value(jit, place_sized(RDX, 2));
}

/* Leaves in RDX an integer that orders as the value does. */
static void load_rank(Jit *jit, unsigned position)
{
    floating_load_clean(jit, position);
    EMIT(MOV, RCX, RDX);
    EMIT(SAR, RCX, NUMBER(63));
    EMIT(SHR, RCX, NUMBER(1));
    EMIT(XOR, RDX, RCX);
}

static void compare(Jit *jit)
{
    load_rank(jit, 0);
    EMIT(MOV, temporary(0, 8), RDX);
    load_rank(jit, 1);
    EMIT(CMP, temporary(0, 8), RDX);
    EMIT(SETNLE, place_sized(RDX, 1));
    EMIT(SETL, place_sized(RCX, 1));
    EMIT(SUB, place_sized(RDX, 1), place_sized(RCX, 1));
    conditions_of_logic(jit, place_sized(RDX, 1));
}

/* clang-format off */
const Rule floating_rules[] = {
    RULE_FDG(MOV, ,  move,      SETS_NZV | BAILS, false),
    RULE_FDG(MNEG, , move,      SETS_ALL | BAILS, true),
    RULE_FDG(TST, ,  test,      SETS_ALL | BAILS),
    RULE_FDG(CMP, ,  compare,   SETS_ALL | BAILS),
    {0},
};
/* clang-format on */
