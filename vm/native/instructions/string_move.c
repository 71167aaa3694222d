/* MOVC3 and MOVC5. A move of constant lengths is done in line even if it takes several vectors. */
#include "vm/native/conditions.h"
#include "vm/native/instructions/string.h"
#include "vm/native/instructions/string_helpers.h"
#include "vm/native/operands.h"

enum {
    FILL_VECTOR = 15,
    LONGEST_IN_LINE = 12 * VECTOR,
};

/* Sets a register to an address that was saved, plus a constant. */
static void leave_address(Jit *jit, unsigned number, Place address, unsigned offset)
{
    if (address.kind == PLACE_CONSTANT) {
        emit_move(jit, home_of(number), NUMBER(address.value + offset));
    } else {
        emit_move(jit, home_of(number), address);
        EMIT(ADD, home_of(number), NUMBER(offset));
    }
}

static void clear_after_move(Jit *jit)
{
    EMIT(XOR, home_of(2), home_of(2));
    EMIT(XOR, home_of(4), home_of(4));
    EMIT(XOR, home_of(5), home_of(5));
}

/* Rewrites MOVC3 as MOVC5, and the strings as ordinary operands. */
static bool knows_lengths(Instruction *instruction)
{
    Specifier *operands = instruction->specifiers;
    if (instruction->opcode == OP_MOVC3) {
        operands[4] = operands[2];
        operands[3] = operands[0];
        operands[2] = specifier_constant(0);
        instruction->count = 5;
    }
    if (!specifier_is_constant(&operands[0]) || !specifier_is_constant(&operands[2]) ||
        !specifier_is_constant(&operands[3]) || operands[3].value - 1 >= LONGEST_IN_LINE)
        return false;
    operands[4].access = ACCESS_WRITE;
    operands[4].size = operands[3].value;
    if (operands[0].value) {
        operands[1].access = ACCESS_READ;
        operands[1].size =
            operands[0].value < operands[3].value ? operands[0].value : operands[3].value;
    }
    return true;
}

typedef enum {
    LOAD,
    STORE,
    FILL,
} Transfer;

/* Covers the memory with pieces of one width, of which the last may overlap the one before. */
static void transfer(Jit *jit, Transfer kind, Place memory, unsigned length)
{
    static const ZydisMnemonic moves[][2] = {
        {ZYDIS_MNEMONIC_PINSRB, ZYDIS_MNEMONIC_PEXTRB},
        {ZYDIS_MNEMONIC_PINSRW, ZYDIS_MNEMONIC_PEXTRW},
        {ZYDIS_MNEMONIC_MOVD, ZYDIS_MNEMONIC_MOVD},
        {ZYDIS_MNEMONIC_MOVQ, ZYDIS_MNEMONIC_MOVQ},
        {ZYDIS_MNEMONIC_MOVDQU, ZYDIS_MNEMONIC_MOVDQU},
    };
    unsigned power = 31 - __builtin_clz(length < VECTOR ? length : VECTOR), width = 1u << power;
    for (unsigned done = 0; done < length; done += width) {
        Place piece = place_part(memory, done + width < length ? done : length - width, width);
        Place vector = place_vector(kind == FILL ? FILL_VECTOR : done / width);
        Place operands[] = {kind == LOAD ? vector : piece, kind == LOAD ? piece : vector,
                            NUMBER(0)};
        emit_instruction(jit, moves[power][kind != LOAD], operands, width < 4 ? 3 : 2);
    }
}

static void move_known(Jit *jit)
{
    unsigned source_length = specifier_at(jit, 0)->value, length = specifier_at(jit, 3)->value;
    unsigned moved = source_length < length ? source_length : length;
    Place source = operand_address_saved(jit, 1), destination = operand_address_saved(jit, 4);
    if (moved)
        transfer(jit, LOAD, operand_at(jit, 1), moved);
    Place to = operand_at(jit, 4);
    if (moved)
        transfer(jit, STORE, to, moved);
    if (moved < length) {
        string_repeat_byte(jit, place_vector(FILL_VECTOR), operand_at(jit, 2));
        transfer(jit, FILL, place_part(to, (int)moved, 1), length - moved);
    }
    emit_move(jit, home_of(0), NUMBER(source_length - moved));
    leave_address(jit, 1, source, moved);
    leave_address(jit, 3, destination, length);
    clear_after_move(jit);
    if (source_length == length)
        conditions_of_value(jit, NUMBER(0));
    else
        conditions_of_comparison(jit, place_constant(source_length, 2), NUMBER(length));
}

/* Replaces the lanes of XMM0, from the one that EDX counts on, with those of XMM1. */
static void replace_rest(Jit *jit)
{
    Place edge = x86_add_vector(&jit->assembly, UINT64_MAX, UINT64_MAX);
    x86_add_vector(&jit->assembly, 0, 0);
    emit_address(jit, RCX, edge);
    EMIT(SUB, RCX, RDX);
    EMIT(MOVDQU, XMM2, place_memory(HOST_CX, VECTOR, VECTOR));
    EMIT(PXOR, XMM0, XMM1);
    EMIT(PAND, XMM0, XMM2);
    EMIT(PXOR, XMM0, XMM1);
}

/* The bytes after the destination are stored again as they were. A shared VM must not do that,
 * since another of the host's threads may own them. */
static void move_short(Jit *jit, Place source_length, Place source, Place fill, Place length,
                       Place destination)
{
    bool is_whole = length.kind == PLACE_CONSTANT && length.value == VECTOR;
    emit_zero_extend(jit, EDX, length);
    EMIT(CMP, EDX, NUMBER(VECTOR));
    bail_if(jit, vm_is_shared(jit->vm) ? IF_NOT_EQUAL : IF_ABOVE);
    EMIT(MOVDQU, XMM0, string_check(jit, source, VECTOR, false));
    if (!place_is(source_length, length)) {
        string_load_shorter(jit, EDX, source_length, length);
        string_repeat_byte(jit, XMM1, fill);
        replace_rest(jit);
    }
    EMIT(MOV, temporary(5, 4), EDX);
    Place to = string_check(jit, destination, VECTOR, true);

    /* The operands are read before the store, which may change them. */
    emit_zero_extend(jit, EDX, length);
    if (!is_whole) {
        EMIT(MOVDQU, XMM1, to);
        replace_rest(jit);
    }
    emit_zero_extend(jit, ECX, source_length);
    EMIT(MOVDQU, to, XMM0);
    EMIT(MOV, EAX, source);
    EMIT(ADD, EAX, temporary(5, 4));
    emit_move(jit, home_of(3), destination);
    EMIT(ADD, home_of(3), EDX);
    emit_move(jit, home_of(1), EAX);
    emit_sign_extend(jit, EAX, place_sized(RCX, 2));
    EMIT(SUB, ECX, temporary(5, 4));
    emit_move(jit, home_of(0), ECX);
    clear_after_move(jit);
}

static void move(Jit *jit)
{
    Attempt attempt = string_begin_attempt(jit, string_move);
    const Place *operands = attempt.operands;
    move_short(jit, operands[0], operands[1], NUMBER(0), operands[0], operands[2]);
    string_finish_attempt(jit, &attempt);
    conditions_of_value(jit, NUMBER(0));
}

static void move_filled(Jit *jit)
{
    Attempt attempt = string_begin_attempt(jit, string_move_filled);
    const Place *operands = attempt.operands;
    move_short(jit, operands[0], operands[1], operands[2], operands[3], operands[4]);
    string_finish_attempt(jit, &attempt);
    conditions_of_comparison(jit, EAX, EDX);
}

/* clang-format off */
const Rule string_move_rules[] = {
    {OP_MOVC3, move_known,  STRING_TRAITS,         0, knows_lengths},
    {OP_MOVC3, move,        STRING_TRAITS | BAILS},
    {OP_MOVC5, move_known,  STRING_TRAITS,         0, knows_lengths},
    {OP_MOVC5, move_filled, STRING_TRAITS | BAILS},
    {0},
};
/* clang-format on */
