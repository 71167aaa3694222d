/* Arithmetic on packed decimal strings. A shortcut in line or a helper computes with their nibbles.
 * Overflow is for the plain path. */
#include "vax/numbers/decimal_arithmetic.h"
#include "vm/native/conditions.h"
#include "vm/native/instructions/packed_strings.h"
#include "vm/native/instructions/packed_sums.h"
#include "vm/native/operands.h"
#include "vm/native/subroutine.h"

SPECIALISED Decimal decimal_of(uint64_t nibbles)
{
    return (Decimal){nibbles >> 4, decimal_sign_is_minus(nibbles & 0xF)};
}

SPECIALISED HelperResult nibbles_of(Decimal value, uint64_t length)
{
    uint64_t digits = (uint64_t)value.digits;
    if (value.overflow || wide_high(value.digits) || digits >> 4 * length)
        return DECLINED;
    bool is_negative = value.negative & (digits != 0);
    return (HelperResult){digits << 4 | (DECIMAL_PLUS + is_negative),
                          (digits != 0) - 2 * is_negative};
}

static HELPER(add, a, b, length)
{
    return nibbles_of(decimal_add(decimal_of(b), decimal_of(a)), length);
}

static HELPER(subtract, a, b, length)
{
    return nibbles_of(decimal_add(decimal_of(b), decimal_negate(decimal_of(a))), length);
}

static HELPER(multiply, a, b, length)
{
    return nibbles_of(decimal_multiply(decimal_of(b), decimal_of(a)), length);
}

static HELPER(divide, a, b, length)
{
    return a >> 4 ? nibbles_of(decimal_divide(decimal_of(b), decimal_of(a)), length) : DECLINED;
}

static HELPER(move, a, unused, length)
{
    return nibbles_of(decimal_of(a), length);
}

static HELPER(shift, a, count_and_round, length)
{
    return nibbles_of(
        decimal_shift(decimal_of(a), (int8_t)count_and_round, count_and_round >> 8 & 0xF), length);
}

static HELPER(compare, a, b, unused)
{
    int64_t x = (int64_t)decimal_rank(decimal_of(a)), y = (int64_t)decimal_rank(decimal_of(b));
    return (HelperResult){0, (x > y) - (x < y)};
}

static HELPER(from_long, a, unused, length)
{
    return nibbles_of(decimal_from_integer((int32_t)a), length);
}

static HELPER(to_long, a, unused, also_unused)
{
    int64_t exact = (int64_t)decimal_to_integer(decimal_of(a));
    return exact == (int32_t)exact ? (HelperResult){exact, (exact > 0) - (exact < 0)} : DECLINED;
}

typedef struct {
    uint16_t opcode;
    Helper *helper;
    PackedString first, second, result;
    uint8_t
        left_in_r3; /* the position of that address. R1 gets the first's, and R5 the result's. */
    bool sets_r5;
    PackedShortcut *shortcut;
} Form;

/* clang-format off */
static const Form forms[] = {
    {OP_ADDP4, add,       {0, 1}, {2, 3}, {2, 3}, 3, false, packed_add},
    {OP_SUBP4, subtract,  {0, 1}, {2, 3}, {2, 3}, 3, false, packed_subtract},
    {OP_ADDP6, add,       {0, 1}, {2, 3}, {4, 5}, 3, true,  packed_add},
    {OP_SUBP6, subtract,  {0, 1}, {2, 3}, {4, 5}, 3, true,  packed_subtract},
    {OP_MULP,  multiply,  {0, 1}, {2, 3}, {4, 5}, 3, true},
    {OP_DIVP,  divide,    {0, 1}, {2, 3}, {4, 5}, 3, true},
    {OP_MOVP,  move,      {0, 1}, {0},    {0, 2}, 2},
    {OP_ASHP,  shift,     {1, 2}, {0},    {4, 5}, 5, false, packed_round},
    {OP_CMPP3, compare,   {0, 1}, {0, 2}, {0},    2, false, packed_compare},
    {OP_CMPP4, compare,   {0, 1}, {2, 3}, {0},    3, false, packed_compare},
    {OP_CVTLP, from_long, {0},    {0},    {1, 2}, 2},
    {OP_CVTPL, to_long,   {0, 1}, {0},    {0},    0},
};
/* clang-format on */

static const Form *form_of(const Instruction *instruction)
{
    const Form *form = forms;
    while (form->opcode != instruction->opcode)
        form++;
    return form;
}

static bool knows_strings(Instruction *instruction)
{
    const Form *form = form_of(instruction);
    const Specifier *operands = instruction->specifiers;
    return packed_knows_string(instruction, form->first, ACCESS_READ) &&
           packed_knows_string(instruction, form->second, ACCESS_READ) &&
           packed_knows_string(instruction, form->result, ACCESS_MODIFY) &&
           (form->opcode != OP_ASHP ||
            (specifier_is_constant(&operands[0]) && specifier_is_constant(&operands[3])));
}

static Place save_address(Jit *jit, unsigned position)
{
    return position ? operand_address_saved(jit, position) : NUMBER(0);
}

static unsigned result_length(const Jit *jit, const Form *form)
{
    unsigned length = form->result.address ? specifier_at(jit, form->result.length)->value : 0;
    return length < DECIMAL_SHORT_DIGITS ? length : DECIMAL_SHORT_DIGITS;
}

static void call_helper(Jit *jit, const Form *form)
{
    if (form->opcode == OP_ASHP)
        EMIT(MOV, EDX, NUMBER(specifier_at(jit, 0)->value | specifier_at(jit, 3)->value << 8));
    EMIT(MOV, ECX, NUMBER(result_length(jit, form)));
    subroutine_call_helper(jit, form->helper);
    bail_if(jit, IF_EQUAL);
}

/* Leaves the result's nibbles or value in RDX. */
static void compute(Jit *jit, const Form *form, Place order)
{
    Place first = temporary(0, 8), second = CORE(native.spare);
    if (form->first.address)
        packed_load(jit, form->first);
    else
        emit_move(jit, EDX, operand_at(jit, 0));
    EMIT(MOV, first, RDX);
    if (form->second.address)
        packed_load(jit, form->second);
    EMIT(MOV, RAX, first);
    if (form->shortcut) {
        EMIT(MOV, second, RDX);
        Aside otherwise = aside_begin(jit, SECTION_ASIDE);
        EMIT(MOV, RAX, first);
        EMIT(MOV, RDX, second);
        call_helper(jit, form);
        jump_to(jit, otherwise.resume);
        aside_end(jit, &otherwise);
        form->shortcut(jit, result_length(jit, form), otherwise.label);
        label_bind(jit, otherwise.resume);
    } else {
        call_helper(jit, form);
    }
    EMIT(MOV, order, EDX);
    EMIT(MOV, RDX, RAX);
}

static void operate(Jit *jit)
{
    const Form *form = form_of(&jit->node->instruction);
    Place addresses[] = {save_address(jit, form->first.address), NUMBER(0), NUMBER(0)};
    addresses[1] = save_address(jit, form->left_in_r3);
    addresses[2] = save_address(jit, form->sets_r5 ? form->result.address : 0);
    Place order = temporary(4, 4);
    compute(jit, form, order);

    /* CVTPL's destination may be one of the registers that are set, or be reached through one. */
    bool is_to_long = form->opcode == OP_CVTPL;
    bool is_to_register = is_to_long && specifier_at(jit, 2)->kind == SPECIFIER_REGISTER;
    if (form->result.address)
        packed_store(jit, form->result);
    else if (is_to_long && !is_to_register)
        operand_store(jit, 2);
    for (unsigned i = 0; i < 2u + form->sets_r5; i++) {
        emit_move(jit, home_of(jit, 2 * i), NUMBER(0));
        emit_move(jit, home_of(jit, 2 * i + 1), addresses[i]);
    }
    if (is_to_register)
        operand_store(jit, 2);
    conditions_of_value(jit, order);
}

/* clang-format off */
#define PACKED(opcode, sets) {opcode, operate, (sets) | CLOBBERS | BAILS, 0, knows_strings}

const Rule packed_rules[] = {
    PACKED(OP_ADDP4, SETS_ALL), PACKED(OP_ADDP6, SETS_ALL), PACKED(OP_MULP,  SETS_ALL),
    PACKED(OP_SUBP4, SETS_ALL), PACKED(OP_SUBP6, SETS_ALL), PACKED(OP_DIVP,  SETS_ALL),
    PACKED(OP_CMPP3, SETS_ALL), PACKED(OP_CMPP4, SETS_ALL), PACKED(OP_ASHP,  SETS_ALL),
    PACKED(OP_CVTLP, SETS_ALL), PACKED(OP_CVTPL, SETS_ALL), PACKED(OP_MOVP,  SETS_NZV),
    {0},
};
/* clang-format on */
