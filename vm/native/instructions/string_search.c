/* The instructions that search and compare character strings. */
#include "vm/native/conditions.h"
#include "vm/native/instructions/string.h"
#include "vm/native/instructions/string_helpers.h"
#include "vm/native/operands.h"

enum {
    TABLE_SIZE = 256
};

/* Compares XMM0 with XMM1. Leaves in ECX the offset of the first byte that is wanted, or else more
 * than VECTOR. */
static void find_in_vectors(Jit *jit, bool wants_equal)
{
    EMIT(PCMPEQB, XMM0, XMM1);
    EMIT(PMOVMSKB, ECX, XMM0);
    EMIT(XOR, ECX, NUMBER((wants_equal ? 0 : (1 << VECTOR) - 1) | 1 << (VECTOR + 1)));
    EMIT(TZCNT, ECX, ECX);
}

static void require_within_vector(Jit *jit, Place offset, Place length)
{
    if (length.kind != PLACE_CONSTANT || (uint16_t)length.value > VECTOR) {
        EMIT(CMP, offset, NUMBER(VECTOR));
        bail_if(jit, IF_ABOVE);
    }
}

static void locate(Jit *jit)
{
    Attempt attempt = string_begin_attempt(jit, subroutine_write_helper_call,
                                           rule_variant(jit) ? string_locate : string_skip);
    Place key = attempt.operands[0], length = attempt.operands[1], address = attempt.operands[2];
    EMIT(MOVDQU, XMM0, string_check(jit, 2, address, VECTOR, false));
    string_repeat_byte(jit, XMM1, key);
    emit_zero_extend(jit, EAX, length);
    find_in_vectors(jit, rule_variant(jit));
    EMIT(CMP, ECX, EAX);
    EMIT(CMOVNB, ECX, EAX);
    require_within_vector(jit, ECX, length);
    EMIT(SUB, EAX, ECX);
    EMIT(ADD, ECX, address);
    emit_move(jit, home_of(jit, 0), EAX);
    emit_move(jit, home_of(jit, 1), ECX);
    string_finish_attempt(jit, &attempt);
    conditions_of_value(jit, home_of(jit, 0));
}

/* Sets R0 to R3, for strings whose first ECX bytes are the same. */
static void leave_compared(Jit *jit, Place a, Place b, Place a_left, Place b_left)
{
    emit_move(jit, EDX, b);
    EMIT(ADD, EDX, ECX);
    EMIT(ADD, ECX, a);
    emit_move(jit, home_of(jit, 0), a_left);
    emit_move(jit, home_of(jit, 1), ECX);
    emit_move(jit, home_of(jit, 2), b_left);
    emit_move(jit, home_of(jit, 3), EDX);
}

/* The fill is for the helper. The branch on equality foretells the guest's own. */
static void compare(Jit *jit)
{
    bool has_fill = rule_variant(jit);
    Attempt attempt = string_begin_attempt(jit, subroutine_write_helper_call,
                                           has_fill ? string_compare_filled : string_compare);
    Place a_length = attempt.operands[0], a = attempt.operands[1];
    Place b_length = attempt.operands[has_fill ? 3 : 0], b = attempt.operands[last_position(jit)];
    Place b_left = has_fill ? temporary(5, 4) : EAX;
    EMIT(MOVDQU, XMM0, string_check(jit, 1, a, VECTOR, false));
    EMIT(MOVDQU, XMM1, string_check(jit, last_position(jit), b, VECTOR, false));
    string_load_shorter(jit, EAX, a_length, b_length);
    find_in_vectors(jit, false);
    EMIT(CMP, ECX, EAX);

    Aside equal = aside_if(jit, IF_NOT_BELOW);
    require_within_vector(jit, EAX, a_length);
    if (has_fill) {
        emit_operation(jit, ZYDIS_MNEMONIC_CMP, a_length, b_length);
        bail_if(jit, IF_NOT_EQUAL);
    }
    EMIT(MOV, ECX, EAX);
    leave_compared(jit, a, b, NUMBER(0), NUMBER(0));
    EMIT(XOR, EAX, EAX);
    EMIT(XOR, EDX, EDX);
    jump_to(jit, attempt.by_helper.resume);
    aside_end(jit, &equal);

    require_within_vector(jit, ECX, a_length);
    if (has_fill) {
        emit_zero_extend(jit, EAX, b_length);
        EMIT(SUB, EAX, ECX);
        EMIT(MOV, b_left, EAX);
        emit_zero_extend(jit, EAX, a_length);
    }
    EMIT(SUB, EAX, ECX);
    leave_compared(jit, a, b, EAX, b_left);
    emit_sign_extend(jit, EAX, place_in_guest(jit, HOST_CX, 0, 1));
    emit_sign_extend(jit, EDX, place_in_guest(jit, HOST_DX, 0, 1));
    string_finish_attempt(jit, &attempt);
    conditions_of_comparison(jit, EAX, EDX);
}

static bool knows_mask(Instruction *instruction)
{
    return specifier_is_constant(&instruction->specifiers[3]);
}

/* SCANC and SPANC. The loop goes as far as the limit of the string's first page. */
static void scan(Jit *jit)
{
    Place length = operand_held(jit, 0), address = operand_held(jit, 1),
          table = operand_held(jit, 2);
    Place end = temporary(3, 4), stop = temporary(4, 4);
    emit_address(jit, RDX, string_check(jit, 2, table, TABLE_SIZE, false));
    emit_move(jit, EAX, address);
    emit_zero_extend(jit, ECX, length);
    EMIT(ADD, ECX, EAX);
    bail_if(jit, IF_BELOW);
    EMIT(MOV, end, ECX);
    EMIT(SHR, EAX, NUMBER(VM_PAGE_BITS));
    EMIT(MOV, EAX, vm_element(offsetof(VmSpace, read_limits), HOST_AX, 4, 4));
    EMIT(CMP, EAX, ECX);
    EMIT(CMOVB, ECX, EAX);
    EMIT(MOV, stop, ECX);
    emit_move(jit, EAX, address);

    Label found = label_new(jit), test = label_new(jit);
    jump_to(jit, test);
    Label next = label_here(jit);
    emit_zero_extend(jit, ECX, place_in_guest(jit, HOST_AX, 0, 1));
    EMIT(TEST, place_indexed(HOST_DX, HOST_CX, 1, 0, 1), operand_at(jit, 3));
    jump_if(jit, rule_variant(jit), found);
    EMIT(INC, EAX);
    label_bind(jit, test);
    EMIT(CMP, EAX, stop);
    jump_if(jit, IF_BELOW, next);
    EMIT(CMP, EAX, end);
    bail_if(jit, IF_NOT_EQUAL);

    label_bind(jit, found);
    emit_move(jit, home_of(jit, 3), table);
    emit_move(jit, home_of(jit, 2), NUMBER(0));
    emit_move(jit, home_of(jit, 1), EAX);
    emit_move(jit, home_of(jit, 0), end);
    EMIT(SUB, home_of(jit, 0), EAX);
    conditions_of_value(jit, home_of(jit, 0));
}

/* clang-format off */
const Rule string_search_rules[] = {
    {OP_LOCC,  locate,      STRING_TRAITS | BAILS, true},
    {OP_SKPC,  locate,      STRING_TRAITS | BAILS, false},
    {OP_CMPC3, compare,     STRING_TRAITS | BAILS, false},
    {OP_CMPC5, compare,     STRING_TRAITS | BAILS, true},
    {OP_SCANC, scan,        STRING_TRAITS | BAILS, IF_NOT_EQUAL, knows_mask},
    {OP_SPANC, scan,        STRING_TRAITS | BAILS, IF_EQUAL,     knows_mask},
    {0},
};
/* clang-format on */
