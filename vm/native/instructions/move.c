/* Moves, addresses, integer conversions and comparisons. */
#include "vm/native/conditions.h"
#include "vm/native/operands.h"

typedef enum {
    WITH_ZEROS,
    WITH_SIGN,
} Extension;

static void move_value(Jit *jit, Place source)
{
    Place destination = operand_at(jit, 1);
    bool is_whole_register = destination.kind == PLACE_REGISTER && destination.size == 4;
    if (source.size < destination.size ||
        (source.kind == PLACE_MEMORY && destination.kind == PLACE_MEMORY)) {
        Place wide = is_whole_register ? destination : EDX;
        (rule_variant(jit) == WITH_SIGN ? emit_sign_extend : emit_zero_extend)(jit, wide, source);
        source = wide;
    }
    source = place_sized(source, destination.size);
    emit_move(jit, destination, source);
    conditions_of_copy(jit, destination, source);
}

static void move(Jit *jit)
{
    move_value(jit, operand_kept(jit, 0, EDX));
}

static void move_address(Jit *jit)
{
    const Specifier *destination = specifier_at(jit, 1);
    Place address = EDX;
    if (destination->kind == SPECIFIER_REGISTER &&
        home_of(jit, destination->base).kind == PLACE_REGISTER)
        address = home_of(jit, destination->base);
    if (specifier_is_fixed(specifier_at(jit, 0)))
        address = NUMBER(specifier_at(jit, 0)->value);
    else
        emit_address(jit, address, operand_address(jit, 0));
    move_value(jit, address);
}

static void narrow(Jit *jit)
{
    emit_sign_extend(jit, EDX, operand_at(jit, 0));
    Place value = operand_store(jit, 1);
    conditions_of_value(jit, value);
    if (conditions_want_overflow(jit)) {
        emit_sign_extend(jit, ECX, value);
        EMIT(CMP, ECX, EDX);
        conditions_set_overflow(jit, IF_NOT_EQUAL);
    }
}

static void move_quadword(Jit *jit)
{
    if (!operand_is_at_hand(jit, 1) || jit->node->live_out & CODES_ORDER) {
        operand_load_quadword(jit, 0);
        operand_store_quadword(jit, 1);
    } else {
        Place source = operand_at(jit, 0), destination = operand_at(jit, 1);
        emit_move(jit, EDX, operand_second_half(jit, 0, source));
        emit_move(jit, place_sized(destination, 4), place_sized(source, 4));
        emit_move(jit, operand_second_half(jit, 1, destination), EDX);
    }
    conditions_of_quadword(jit);
}

static void compare(Jit *jit)
{
    Place left = operand_kept(jit, 0, EDX);
    conditions_of_comparison(jit, left, operand_at(jit, 1));
}

static void test(Jit *jit)
{
    conditions_of_value(jit, operand_at(jit, 0));
}

static void test_bits(Jit *jit)
{
    emit_zero_extend(jit, EDX, operand_at(jit, 0));
    Place value = operand_at(jit, 1), common = place_sized(RDX, value.size);
    EMIT(AND, common, value);
    conditions_of_logic(jit, common);
}

static void do_nothing(Jit *jit __attribute__((unused)))
{
}

/* clang-format off */
const Rule move_rules[] = {
    RULE_BWL(MOV, ,   move,          SETS_NZV),
    RULE_BWL(CLR, ,   move,          SETS_NZV, 0, implies_zero_first),
    {OP_PUSHL,        move,          SETS_NZV, 0, implies_push},
    {OP_MOVZBW,       move,          SETS_NZV, WITH_ZEROS},
    {OP_MOVZBL,       move,          SETS_NZV, WITH_ZEROS},
    {OP_MOVZWL,       move,          SETS_NZV, WITH_ZEROS},
    {OP_CVTBW,        move,          SETS_ALL, WITH_SIGN},
    {OP_CVTBL,        move,          SETS_ALL, WITH_SIGN},
    {OP_CVTWL,        move,          SETS_ALL, WITH_SIGN},
    {OP_CVTWB,        narrow,        SETS_ALL},
    {OP_CVTLB,        narrow,        SETS_ALL},
    {OP_CVTLW,        narrow,        SETS_ALL},
    {OP_MOVQ,         move_quadword, SETS_NZV},
    {OP_CLRQ,         move_quadword, SETS_NZV, 0, implies_zero_first},
    RULE_BWL(MOVA, ,  move_address,  SETS_NZV),
    {OP_MOVAQ,        move_address,  SETS_NZV},
    {OP_MOVAO,        move_address,  SETS_NZV},
    RULE_BWL(PUSHA, , move_address,  SETS_NZV, 0, implies_push),
    {OP_PUSHAQ,       move_address,  SETS_NZV, 0, implies_push},
    {OP_PUSHAO,       move_address,  SETS_NZV, 0, implies_push},
    RULE_BWL(CMP, ,   compare,       SETS_ALL),
    RULE_BWL(TST, ,   test,          SETS_ALL),
    RULE_BWL(BIT, ,   test_bits,     SETS_NZV),
    {OP_NOP,          do_nothing},
    {0},
};
/* clang-format on */
