/* F, D and G moves and comparisons, and how all floating rules reach their operands. */
#include "vm/native/instructions/floating.h"

#include "vm/native/conditions.h"
#include "vm/native/operands.h"

enum {
    FIRST_SHADOW_VECTOR = 4
};

static unsigned size_at(const Jit *jit, unsigned position)
{
    return specifier_at(jit, position)->size;
}

bool floating_may_have_shadow(const Jit *jit, unsigned position)
{
    const Specifier *specifier = specifier_at(jit, position);
    return specifier->kind == SPECIFIER_REGISTER && specifier->base < VM_AP;
}

static Shadows shadow_at(const Jit *jit, unsigned position)
{
    return floating_may_have_shadow(jit, position)
               ? shadow_of(specifier_at(jit, position)->base, operand_type_at(jit, position))
               : 0;
}

bool floating_has_shadow(const Jit *jit, unsigned position)
{
    return jit->state.shadows & shadow_at(jit, position);
}

static bool has_vector_shadow(const Jit *jit, unsigned position)
{
    return operand_type_at(jit, position) != TYPE_D && floating_has_shadow(jit, position);
}

Place floating_shadow(const Jit *jit, unsigned position)
{
    unsigned number = specifier_at(jit, position)->base;
    if (operand_type_at(jit, position) != TYPE_D)
        return place_vector(FIRST_SHADOW_VECTOR + number);
    return place_part(CORE(native.shadows[0]), (int)(number * sizeof(uint64_t)), sizeof(uint64_t));
}

void floating_set_shadow(Jit *jit, unsigned position, Place value)
{
    if (!floating_may_have_shadow(jit, position))
        return;
    Place shadow = floating_shadow(jit, position);
    unsigned number = specifier_at(jit, position)->base;
    if (!place_is(shadow, value))
        EMIT_AS(value.kind == PLACE_VECTOR ? ZYDIS_MNEMONIC_MOVAPS : ZYDIS_MNEMONIC_MOV, shadow,
                value);
    if (value.kind == PLACE_VECTOR)
        jit->state.shadows &= ~(shadow_of(number, TYPE_F) | shadow_of(number, TYPE_G));
    jit->state.shadows |= shadow_at(jit, position);
}

Place floating_constant_in_order(const Jit *jit, unsigned position)
{
    unsigned size = size_at(jit, position);
    return place_constant(
        float_reverse_words(specifier_at(jit, position)->value) >> (64 - 8 * size), size);
}

void floating_load_in_order(Jit *jit, unsigned position, Place to)
{
    Place first = operand_at(jit, position);
    if (first.kind == PLACE_CONSTANT) {
        EMIT(MOV, place_sized(to, first.size), floating_constant_in_order(jit, position));
    } else if (operand_type_at(jit, position) == TYPE_F) {
        EMIT(RORX, place_sized(to, 4), first, NUMBER(16));
    } else if (floating_has_shadow(jit, position)) {
        EMIT_AS(has_vector_shadow(jit, position) ? ZYDIS_MNEMONIC_MOVQ : ZYDIS_MNEMONIC_MOV, to,
                floating_shadow(jit, position));
    } else {
        EMIT(RORX, ECX, operand_second_half(jit, position, first), NUMBER(16));
        EMIT(RORX, place_sized(to, 4), place_sized(first, 4), NUMBER(16));
        EMIT(SHL, to, NUMBER(32));
        EMIT(OR, to, RCX);
    }
}

/* Exchanges the words of EDX on its way. Gives the register that it passed through. */
static Place store_longword(Jit *jit, Place to, Place spare)
{
    Place through = to.kind == PLACE_REGISTER ? to : spare;
    EMIT(RORX, through, EDX, NUMBER(16));
    emit_move(jit, to, through);
    return through;
}

/* The first word of a clean value has the value's sign. */
void floating_store_in_order(Jit *jit, unsigned position)
{
    Place first = operand_at(jit, position);
    OperandType type = operand_type_at(jit, position);
    if (type == TYPE_D)
        floating_set_shadow(jit, position, RDX);
    if (type != TYPE_F) {
        store_longword(jit, operand_second_half(jit, position, first), ECX);
        EMIT(SHR, RDX, NUMBER(32));
    }
    Place copy = store_longword(jit, place_sized(first, 4), EDX);
    if (type == TYPE_D)
        jit->state.shadows |= shadow_at(jit, position); /* which the stores have dropped */
    conditions_of_copy(jit, place_sized(first, 2), place_sized(copy, 2));
}

void floating_store(Jit *jit, unsigned position)
{
    if (operand_type_at(jit, position) == TYPE_F)
        EMIT(SHR, RDX, NUMBER(32));
    floating_store_in_order(jit, position);
}

/* The operand is in RDX. */
static void require_clean(Jit *jit, unsigned position, Place exponent_mask)
{
    const Specifier *specifier = specifier_at(jit, position);
    OperandType type = operand_type_at(jit, position);
    if (has_vector_shadow(jit, position) ||
        (specifier_is_constant(specifier) && !float_is_zero(type, specifier->value)))
        return;
    EMIT(TEST, exponent_mask.kind == PLACE_CONSTANT ? EDX : exponent_mask,
         exponent_mask.kind == PLACE_CONSTANT ? exponent_mask : RDX);
    Aside zero = aside_if(jit, IF_EQUAL);
    EMIT(TEST, RDX, RDX);
    bail_if(jit, IF_NOT_EQUAL);
    aside_rejoin(jit, &zero);
}

static void load_clean_in_order(Jit *jit, unsigned position)
{
    OperandType type = operand_type_at(jit, position);
    uint64_t exponent_mask = INT64_MAX >> fraction_bits(type) << fraction_bits(type);
    floating_load_in_order(jit, position, RDX);
    require_clean(jit, position,
                  type == TYPE_F ? NUMBER(exponent_mask >> 32)
                                 : quadword_constant(jit, exponent_mask));
}

void floating_load_clean(Jit *jit, unsigned position)
{
    load_clean_in_order(jit, position);
    if (operand_type_at(jit, position) == TYPE_F)
        EMIT(SHL, RDX, NUMBER(32));
}

/* These three leave the words as they lie. */

static void load_clean_as_it_lies(Jit *jit)
{
    OperandType type = operand_type_at(jit, 0);
    if (type == TYPE_F)
        emit_move(jit, EDX, operand_at(jit, 0));
    else
        operand_load_quadword(jit, 0);
    require_clean(jit, 0, NUMBER(FLOAT_SIGN - (FLOAT_SIGN >> float_exponent_bits(type))));
}

static void move(Jit *jit)
{
    bool keeps_shadow = has_vector_shadow(jit, 0) && !rule_variant(jit);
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
    if (keeps_shadow)
        floating_set_shadow(jit, 1, floating_shadow(jit, 0));
    conditions_of_value(jit, place_sized(RDX, 2));
}

static void test(Jit *jit)
{
    load_clean_as_it_lies(jit);
    conditions_of_value(jit, place_sized(RDX, 2));
}

void floating_make_rank(Jit *jit, Place value)
{
    Place flipped = place_sized(RCX, value.size);
    EMIT(MOV, flipped, value);
    EMIT(SAR, flipped, NUMBER(8 * value.size - 1));
    EMIT(SHR, flipped, NUMBER(1));
    EMIT(XOR, value, flipped);
}

/* Such a constant is its own rank, and is above any negative value in order. */
static bool is_plain_constant(const Jit *jit, unsigned position)
{
    const Specifier *specifier = specifier_at(jit, position);
    return specifier_is_constant(specifier) && !float_is_negative(specifier->value) &&
           (!specifier->value || !float_is_zero(operand_type_at(jit, position), specifier->value));
}

static Place rank_beside(Jit *jit, unsigned position, bool is_other_plain)
{
    Place rank = place_sized(RDX, size_at(jit, position));
    if (is_plain_constant(jit, position))
        return floating_constant_in_order(jit, position);
    load_clean_in_order(jit, position);
    if (!is_other_plain)
        floating_make_rank(jit, rank);
    return rank;
}

Place floating_rank(Jit *jit, unsigned position)
{
    return rank_beside(jit, position, false);
}

static void compare(Jit *jit)
{
    Place left = rank_beside(jit, 0, is_plain_constant(jit, 1));
    if (left.kind != PLACE_CONSTANT && !is_plain_constant(jit, 1)) {
        EMIT(MOV, temporary(0, left.size), left);
        left = temporary(0, left.size);
    }
    Place right = rank_beside(jit, 1, is_plain_constant(jit, 0));
    if (operand_type_at(jit, 0) == TYPE_F) {
        conditions_of_order(jit, left, right);
        return;
    }
    emit_move(jit, RAX, left);
    EMIT(CMP, RAX, right.kind == PLACE_CONSTANT ? quadword_constant(jit, right.value) : right);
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
