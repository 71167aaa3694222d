/* MOVC3 and MOVC5. A move of constant lengths is done in line even if it takes several vectors.
 * Other moves of more than one vector call a subroutine, which loops or calls the C library. */
#include <string.h>

#include "vm/native/conditions.h"
#include "vm/native/instructions/string.h"
#include "vm/native/instructions/string_helpers.h"
#include "vm/native/operands.h"

enum {
    FILL_VECTOR = 15,
    LONGEST_IN_LINE = 12 * VECTOR,
    LONGEST_IN_LOOP = 16 * VECTOR,
};

/* Sets a register to an address that was saved, plus a constant. */
static void leave_address(Jit *jit, unsigned number, Place address, unsigned offset)
{
    if (address.kind == PLACE_CONSTANT) {
        emit_move(jit, home_of(jit, number), NUMBER(address.value + offset));
    } else {
        emit_move(jit, home_of(jit, number), address);
        EMIT(ADD, home_of(jit, number), NUMBER(offset));
    }
}

static void clear_after_move(Jit *jit)
{
    EMIT(XOR, home_of(jit, 2), home_of(jit, 2));
    EMIT(XOR, home_of(jit, 4), home_of(jit, 4));
    EMIT(XOR, home_of(jit, 5), home_of(jit, 5));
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
    emit_move(jit, home_of(jit, 0), NUMBER(source_length - moved));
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
    EMIT(MOVDQU, XMM0, string_check(jit, 1, source, VECTOR, false));
    if (!place_is(source_length, length)) {
        string_load_shorter(jit, EDX, source_length, length);
        string_repeat_byte(jit, XMM1, fill);
        replace_rest(jit);
    }
    EMIT(MOV, temporary(5, 4), EDX);
    Place to = string_check(jit, last_position(jit), destination, VECTOR, true);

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
    emit_move(jit, home_of(jit, 3), destination);
    EMIT(ADD, home_of(jit, 3), EDX);
    emit_move(jit, home_of(jit, 1), EAX);
    emit_sign_extend(jit, EAX, place_sized(RCX, 2));
    EMIT(SUB, ECX, temporary(5, 4));
    emit_move(jit, home_of(jit, 0), ECX);
    clear_after_move(jit);
}

/* The operands of a move, in the temporaries where its helper finds them. */
typedef struct {
    bool has_fill;
    Place source_length, source, fill, length, destination;
} SavedMove;

/* For as many bytes as EDX says. `limits` is the offset of a table in the VmSpace. */
static void jump_if_past_limit(Jit *jit, Place address, size_t limits, Label label)
{
    EMIT(MOV, EAX, address);
    emit_address(jit, RCX, place_indexed(HOST_AX, HOST_DX, 1, 0, 1));
    EMIT(SHR, EAX, NUMBER(VM_PAGE_BITS));
    EMIT(MOV, EAX, vm_element(limits, HOST_AX, 4, 4));
    EMIT(CMP, RCX, RAX);
    jump_if(jit, IF_ABOVE, label);
}

/* Leaves in EDX how many bytes the loop reads: those that are moved, and at least one vector. */
static void check_move_loop(Jit *jit, const SavedMove *move, Label unfit, Label declined)
{
    EMIT(MOV, EDX, move->length);
    jump_if_past_limit(jit, move->destination, offsetof(VmSpace, write_limits), declined);
    emit_address(jit, ECX, place_memory(HOST_DX, -VECTOR, 1));
    EMIT(CMP, ECX, NUMBER(LONGEST_IN_LOOP - VECTOR));
    jump_if(jit, IF_ABOVE, unfit);
    if (move->has_fill) {
        EMIT(CMP, EDX, move->source_length);
        EMIT(CMOVNBE, EDX, move->source_length);
        EMIT(MOV, ECX, NUMBER(VECTOR));
        EMIT(CMP, EDX, ECX);
        EMIT(CMOVB, EDX, ECX);
    }
    jump_if_past_limit(jit, move->source, offsetof(VmSpace, read_limits), declined);

    /* The loop copies upwards, after it has filled. Neither may overwrite bytes yet to be read. */
    EMIT(MOV, EAX, move->destination);
    EMIT(SUB, EAX, move->source);
    EMIT(CMP, EAX, EDX);
    jump_if(jit, IF_BELOW, unfit);
    if (move->has_fill) {
        EMIT(NEG, EAX);
        EMIT(CMP, EAX, move->length);
        jump_if(jit, IF_BELOW, unfit);
    }
}

/* Stores XMM1 downwards from the end of the string at RDX, until it has reached the offset. */
static void fill_down_to(Jit *jit, Place length, Place offset)
{
    EMIT(MOV, ECX, length);
    Label next = label_here(jit);
    EMIT(SUB, ECX, NUMBER(VECTOR));
    EMIT(MOVDQU, place_indexed(HOST_DX, HOST_CX, 1, 0, VECTOR), XMM1);
    EMIT(CMP, ECX, offset);
    jump_if(jit, IF_ABOVE, next);
}

/* Copies from RAX to RDX up to the offset, and stores XMM0 there. */
static void copy_up_to(Jit *jit, Place offset)
{
    Label test = label_new(jit);
    EMIT(XOR, ECX, ECX);
    jump_to(jit, test);
    Label next = label_here(jit);
    EMIT(MOVDQU, XMM2, place_indexed(HOST_AX, HOST_CX, 1, 0, VECTOR));
    EMIT(MOVDQU, place_indexed(HOST_DX, HOST_CX, 1, 0, VECTOR), XMM2);
    EMIT(ADD, ECX, NUMBER(VECTOR));
    label_bind(jit, test);
    EMIT(CMP, ECX, offset);
    jump_if(jit, IF_BELOW, next);
    EMIT(MOV, ECX, offset);
    EMIT(MOVDQU, place_indexed(HOST_DX, HOST_CX, 1, 0, VECTOR), XMM0);
}

static void load_host_address(Jit *jit, HostRegister to, Place address)
{
    EMIT(MOV, place_register(to, 4), address);
    emit_address(jit, place_register(to, 8), place_in_guest(jit, to, 0, 1));
}

/* Sets R0 to R5 and returns the helper's result. R4 says how many bytes were moved. */
static void return_from_move(Jit *jit, const SavedMove *move)
{
    EMIT(MOV, home_of(jit, 0), move->source_length);
    EMIT(SUB, home_of(jit, 0), home_of(jit, 4));
    EMIT(MOV, home_of(jit, 1), move->source);
    EMIT(ADD, home_of(jit, 1), home_of(jit, 4));
    EMIT(MOV, EDX, move->length);
    EMIT(MOV, home_of(jit, 3), move->destination);
    EMIT(ADD, home_of(jit, 3), EDX);
    clear_after_move(jit);
    emit_sign_extend(jit, EAX, place_sized(move->source_length, 2));
    emit_sign_extend(jit, EDX, place_sized(EDX, 2));
    EMIT(SHL, RDX, NUMBER(32));
    EMIT(OR, RAX, RDX);
    EMIT(CMP, EDX, NUMBER(HELPER_DECLINES)); /* not equal, since EDX is zero */
    EMIT_ALONE(RET);
}

/* Stores only within the destination: the last vector of the copy and that of the fill overlap the
 * ones before. */
static void move_by_loop(Jit *jit, const SavedMove *move)
{
    Place size_read = home_of(jit, 2), moved = home_of(jit, 4);
    EMIT(MOV, size_read, EDX);
    load_host_address(jit, HOST_AX, move->source);
    EMIT(MOVDQU, XMM0, place_indexed(HOST_AX, HOST_DX, 1, -VECTOR, VECTOR));
    if (move->has_fill) {
        EMIT(CMP, EDX, move->source_length);
        EMIT(CMOVNBE, EDX, move->source_length);
    }
    EMIT(MOV, moved, EDX);
    if (move->has_fill) {
        string_repeat_byte(jit, XMM1, place_sized(move->fill, 1));
        EMIT(MOV, ECX, NUMBER(VECTOR));
        EMIT(CMP, EDX, ECX);
        EMIT(CMOVNBE, EDX, ECX);
        replace_rest(jit);
    }
    load_host_address(jit, HOST_DX, move->destination);
    if (move->has_fill)
        fill_down_to(jit, move->length, size_read);
    EMIT(SUB, size_read, NUMBER(VECTOR));
    copy_up_to(jit, size_read);
    return_from_move(jit, move);
}

/* Native code does not keep the host's stack aligned. The function may change R0 to R5. */
static void call_library(Jit *jit, const void *function)
{
    Place stack = place_register(HOST_SP, 8);
    EMIT(MOV, RAX, stack);
    EMIT(AND, stack, NUMBER(-STACK_ALIGNMENT));
    EMIT(PUSH, RAX);
    EMIT(PUSH, RAX);
    EMIT(CALL, quadword_constant(jit, (uintptr_t)function));
    EMIT(MOV, stack, place_memory(HOST_SP, 0, 8));
}

/* The destination has been checked. No register need be saved, since a move sets R0 to R5. */
static void move_by_library(Jit *jit, const SavedMove *move, Label declined)
{
    Place moved = temporary(5, 4);
    Label copied = label_new(jit), filled = label_new(jit);
    string_load_shorter(jit, EDX, move->source_length, move->length);
    EMIT(MOV, moved, EDX);
    EMIT(TEST, EDX, EDX);
    jump_if(jit, IF_EQUAL, copied);
    jump_if_past_limit(jit, move->source, offsetof(VmSpace, read_limits), declined);
    load_host_address(jit, HOST_DI, move->destination);
    load_host_address(jit, HOST_SI, move->source);
    call_library(jit, memmove);
    label_bind(jit, copied);
    if (move->has_fill) {
        EMIT(MOV, EDX, move->length);
        EMIT(MOV, EAX, moved);
        EMIT(SUB, EDX, EAX);
        jump_if(jit, IF_EQUAL, filled);
        load_host_address(jit, HOST_DI, move->destination);
        EMIT(ADD, place_register(HOST_DI, 8), RAX);
        EMIT(MOV, place_register(HOST_SI, 4), move->fill);
        call_library(jit, memset);
    }
    label_bind(jit, filled);
    EMIT(MOV, home_of(jit, 4), moved);
    return_from_move(jit, move);
}

/* A subroutine that gives the helper's result at less cost, where the strings are within limits. */
static void write_move(Jit *jit, const void *helper)
{
    bool has_fill = helper == string_move_filled;
    SavedMove move = {has_fill,
                      temporary(0, 4),
                      temporary(1, 4),
                      temporary(2, 4),
                      temporary(has_fill ? 3 : 0, 4),
                      temporary(has_fill ? 4 : 2, 4)};
    Label unfit = label_new(jit), declined = label_new(jit);
    check_move_loop(jit, &move, unfit, declined);
    move_by_loop(jit, &move);
    label_bind(jit, unfit);
    move_by_library(jit, &move, declined);
    label_bind(jit, declined);
    subroutine_write_helper_call(jit, helper);
}

static void move(Jit *jit)
{
    Attempt attempt = string_begin_attempt(jit, write_move, string_move);
    const Place *operands = attempt.operands;
    move_short(jit, operands[0], operands[1], NUMBER(0), operands[0], operands[2]);
    string_finish_attempt(jit, &attempt);
    conditions_of_value(jit, NUMBER(0));
}

static void move_filled(Jit *jit)
{
    Attempt attempt = string_begin_attempt(jit, write_move, string_move_filled);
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
