/* Bits and bit fields. */
#include "vm/native/conditions.h"
#include "vm/native/edges.h"
#include "vm/native/operands.h"

/* Makes a base into an ordinary operand that holds a constant field, and counts the position from
 * that. Narrow operands suit variables among the code. */
static bool narrow_base(Specifier *position, uint32_t size, Specifier *base, OperandAccess access)
{
    if (!specifier_is_constant(position) || size - 1 >= 32)
        return false;
    if (base->kind != SPECIFIER_REGISTER && !base->is_deferred) {
        base->value = (uint32_t)(base->value + ((int32_t)position->value >> 3));
        position->value %= 8;
    }
    uint64_t end = position->value + size;
    base->access = access;
    base->size = base->kind == SPECIFIER_REGISTER || end > 16 ? 4 : end > 8 ? 2 : 1;
    return end <= 32;
}

static bool narrow_field(Specifier *position, OperandAccess access)
{
    return specifier_is_constant(position + 1) &&
           narrow_base(position, position[1].value, position + 2, access);
}

static bool narrows_destination(Instruction *instruction)
{
    return narrow_field(&instruction->specifiers[1], ACCESS_MODIFY);
}

/* A field that lies somewhere in two longwords. Its shift is in RDX, and they are in RCX. */
typedef struct {
    Place position, size;
    Place low, high;
} Window;

static Place check_size(Jit *jit, Place size)
{
    if (size.kind != PLACE_CONSTANT || (uint64_t)size.value > 32) {
        emit_zero_extend(jit, ECX, size);
        EMIT(CMP, ECX, NUMBER(32));
        bail_if(jit, IF_ABOVE);
    }
    return size;
}

static void load_register_position(Jit *jit, Place position)
{
    emit_move(jit, EDX, position);
    EMIT(CMP, EDX, NUMBER(32));
    bail_if(jit, IF_NOT_BELOW);
}

/* Leaves the number of the bit, from address zero, in RDX; and in RAX that of the unit it is in. */
static void find_bit(Jit *jit, Place position, unsigned base, unsigned unit_bits)
{
    emit_address(jit, EAX, operand_address(jit, base));
    emit_sign_extend(jit, RDX, position);
    emit_address(jit, RDX, place_indexed(HOST_DX, HOST_AX, 8, 0, 1));
    EMIT(RORX, RAX, RDX, NUMBER(__builtin_ctz(unit_bits)));
    EMIT(AND, EDX, NUMBER(unit_bits - 1));
}

/* In memory the longwords are aligned, so that the host can forward one field's store to its
 * neighbour's load. For a write, RAX as they depend on it is left in the last temporary. */
static Window load_window(Jit *jit, unsigned first, bool is_write)
{
    Window window = {operand_held(jit, first)};
    window.size = check_size(jit, operand_held(jit, first + 1));
    const Specifier *base = specifier_at(jit, first + 2);
    if (base->kind == SPECIFIER_REGISTER) {
        load_register_position(jit, window.position);
        window.low = home_of(jit, base->base);
    } else {
        find_bit(jit, window.position, first + 2, 32);
        Place both = check_address_near(jit, place_indexed(HOST_NONE, HOST_AX, 4, 0, 1), 8,
                                        is_write, operand_guess(jit, first + 2));
        window.low = place_sized(both, 4);
    }
    if (is_write)
        EMIT(MOV, temporary(VM_TEMPORARY_COUNT - 1, 8), RAX);
    window.high = operand_second_half(jit, first + 2, window.low);
    EMIT(MOV, ECX, window.high);
    EMIT(MOV, EAX, window.low);
    EMIT(SHL, RCX, NUMBER(32));
    EMIT(OR, RCX, RAX);
    return window;
}

/* Leaves the field at the bottom of EDX, with whatever lies above it. */
static Window load_field(Jit *jit)
{
    if (specifier_at(jit, 2)->access == ACCESS_FIELD) {
        Window window = load_window(jit, 0, false);
        EMIT(SHRX, RDX, RCX, RDX);
        return window;
    }
    Window window = {operand_at(jit, 0), operand_at(jit, 1)};
    emit_zero_extend(jit, EDX, operand_at(jit, 2));
    if (window.position.value)
        EMIT(SHR, EDX, window.position);
    return window;
}

/* Uses RAX. */
static void cut_to_size(Jit *jit, Place value, Place size, bool is_signed)
{
    bool is_known = size.kind == PLACE_CONSTANT && size.value;
    if (is_known && !is_signed) {
        EMIT(AND, value, NUMBER(UINT32_MAX >> (-size.value & 31)));
    } else if (is_known) {
        EMIT(SHL, value, NUMBER(-size.value & 31));
        EMIT(SAR, value, NUMBER(-size.value & 31));
    } else {
        emit_zero_extend(jit, EAX, size);
        EMIT(BZHI, value, value, EAX);
        if (is_signed) {
            EMIT(NEG, EAX);
            EMIT(SHLX, value, value, EAX);
            EMIT(SARX, value, value, EAX);
        }
    }
}

static void extract(Jit *jit)
{
    cut_to_size(jit, EDX, load_field(jit).size, rule_variant(jit));
    Place destination = operand_at(jit, 3);
    emit_move(jit, destination, EDX);
    conditions_of_copy(jit, destination, EDX);
}

static void compare_field(Jit *jit)
{
    cut_to_size(jit, EDX, load_field(jit).size, rule_variant(jit));
    conditions_of_comparison(jit, EDX, operand_at(jit, 3));
}

/* A bit just past the field ends the search. Z is set if no bits are left after it. */
static void find_first(Jit *jit)
{
    Window window = load_field(jit);
    Place left = temporary(4, 4);
    if (!rule_variant(jit))
        EMIT(NOT, EDX);
    emit_zero_extend(jit, EAX, window.size);
    EMIT(BTS, RDX, RAX);
    EMIT(TZCNT, RDX, RDX);
    EMIT(SUB, EAX, EDX);
    EMIT(MOV, left, EAX);
    EMIT(ADD, EDX, window.position);
    operand_store(jit, 3);
    conditions_of_value(jit, left);
}

/* Both forms flip the bits that differ. */

static void insert_in_operand(Jit *jit)
{
    unsigned position = specifier_at(jit, 1)->value, size = specifier_at(jit, 2)->value;
    emit_move(jit, EDX, operand_at(jit, 0));
    Place base = operand_at(jit, 3), bits = place_sized(RDX, base.size);
    EMIT(SHL, EDX, NUMBER(position));
    EMIT(XOR, bits, base);
    EMIT(AND, EDX, NUMBER(UINT32_MAX >> (32 - size) << position));
    EMIT(XOR, base, bits);
}

static void insert(Jit *jit)
{
    Place value = operand_held(jit, 0);
    Window window = load_window(jit, 1, true);
    EMIT(SHRX, RCX, RCX, RDX);
    EMIT(XOR, ECX, value);
    cut_to_size(jit, ECX, window.size, false);
    EMIT(SHLX, RCX, RCX, RDX);
    EMIT(MOV, RAX, temporary(VM_TEMPORARY_COUNT - 1, 8));
    EMIT(XOR, window.low, ECX);
    EMIT(SHR, RCX, NUMBER(32));
    EMIT(XOR, window.high, ECX);
}

/* A variant of a branch on a bit. */
enum {
    WHEN_SET = 1 << 0,
    THEN_SET = 1 << 1,
    THEN_CLEAR = 1 << 2,
};

static bool narrows_bit(Instruction *instruction)
{
    bool is_kept = instruction->opcode == OP_BBS || instruction->opcode == OP_BBC;
    return narrow_base(&instruction->specifiers[0], 1, &instruction->specifiers[1],
                       is_kept ? ACCESS_READ : ACCESS_MODIFY);
}

static void branch_on_known_bit(Jit *jit)
{
    Place base = operand_at(jit, 1);
    uint32_t bit = 1u << specifier_at(jit, 0)->value;
    emit_zero_extend(jit, EDX, base);
    if (rule_variant(jit) & THEN_SET)
        EMIT(OR, base, place_constant(bit, base.size));
    if (rule_variant(jit) & THEN_CLEAR)
        EMIT(AND, base, place_constant(~bit, base.size));
    edge_prepare_branch(jit);
    EMIT(TEST, EDX, NUMBER(bit));
    edge_branch_if(jit, rule_variant(jit) & WHEN_SET ? IF_NOT_EQUAL : IF_EQUAL);
}

static void branch_on_bit(Jit *jit)
{
    bool is_write = rule_variant(jit) & (THEN_SET | THEN_CLEAR);
    Place position = operand_held(jit, 0), base, before = temporary(1, 4);
    if (specifier_at(jit, 1)->kind == SPECIFIER_REGISTER) {
        load_register_position(jit, position);
        base = home_of(jit, specifier_at(jit, 1)->base);
    } else {
        find_bit(jit, position, 1, 8);
        base = check_address_near(jit, place_indexed(HOST_NONE, HOST_AX, 1, 0, 1), 1, is_write,
                                  operand_guess(jit, 1));
    }
    if (is_write) {
        emit_zero_extend(jit, ECX, base);
        EMIT(MOV, before, ECX);
        EMIT_AS(rule_variant(jit) & THEN_SET ? ZYDIS_MNEMONIC_BTS : ZYDIS_MNEMONIC_BTR, ECX, EDX);
        EMIT(MOV, base, place_sized(RCX, base.size));
    }
    emit_zero_extend(jit, EAX, is_write ? before : base);
    edge_prepare_branch(jit);
    EMIT(BT, EAX, EDX);
    edge_branch_if(jit, rule_variant(jit) & WHEN_SET ? IF_BELOW : IF_NOT_BELOW);
}

static bool narrows_source(Instruction *instruction)
{
    return narrow_field(instruction->specifiers, ACCESS_READ);
}

/* The result counts from the original base, which must therefore stay as it is. */
static bool narrows_in_place(Instruction *instruction)
{
    uint64_t position = instruction->specifiers[0].value;
    return narrows_source(instruction) && instruction->specifiers[0].value == position;
}

/* clang-format off */
#define EITHER_FORM(opcode, compile, traits, variant, narrows) \
    {opcode, compile, traits, variant, narrows}, {opcode, compile, (traits) | BAILS, variant}
#define BRANCH_ON_BIT(opcode, variant) \
    {opcode, branch_on_known_bit, BRANCHES, variant, narrows_bit}, \
    {opcode, branch_on_bit, BRANCHES | BAILS, variant}

const Rule field_rules[] = {
    EITHER_FORM(OP_EXTV,  extract,       SETS_NZV, true,  narrows_source),
    EITHER_FORM(OP_EXTZV, extract,       SETS_NZV, false, narrows_source),
    EITHER_FORM(OP_CMPV,  compare_field, SETS_ALL, true,  narrows_source),
    EITHER_FORM(OP_CMPZV, compare_field, SETS_ALL, false, narrows_source),
    EITHER_FORM(OP_FFS,   find_first,    SETS_ALL, true,  narrows_in_place),
    EITHER_FORM(OP_FFC,   find_first,    SETS_ALL, false, narrows_in_place),
    {OP_INSV, insert_in_operand, 0, 0, narrows_destination},
    {OP_INSV, insert, BAILS},
    BRANCH_ON_BIT(OP_BBS,   WHEN_SET),
    BRANCH_ON_BIT(OP_BBC,   0),
    BRANCH_ON_BIT(OP_BBSS,  WHEN_SET | THEN_SET),
    BRANCH_ON_BIT(OP_BBSSI, WHEN_SET | THEN_SET),
    BRANCH_ON_BIT(OP_BBCS,  THEN_SET),
    BRANCH_ON_BIT(OP_BBSC,  WHEN_SET | THEN_CLEAR),
    BRANCH_ON_BIT(OP_BBCC,  THEN_CLEAR),
    BRANCH_ON_BIT(OP_BBCCI, THEN_CLEAR),
    {0},
};
/* clang-format on */
