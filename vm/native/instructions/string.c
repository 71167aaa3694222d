/* Character strings. A move of constant lengths is done in line, and so are the first sixteen bytes
 * of a search or a comparison, with no branch that depends on the bytes. */
#include "vm/native/conditions.h"
#include "vm/native/instructions/string_helpers.h"
#include "vm/native/operands.h"

#define XMM0 place_vector(0)
#define XMM1 place_vector(1)

enum {
    VECTOR = 16,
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

static void repeat_byte(Jit *jit, Place vector, Place byte)
{
    if (byte.kind == PLACE_CONSTANT) {
        EMIT(MOVDDUP, vector,
             x86_add_quadword(&jit->assembly, (uint8_t)byte.value * WIDE_EACH_BYTE));
        return;
    }
    emit_zero_extend(jit, ECX, byte);
    EMIT(MOVD, vector, ECX);
    EMIT(PXOR, place_vector(2), place_vector(2));
    EMIT(PSHUFB, vector, place_vector(2));
}

/* Moves */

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
        repeat_byte(jit, place_vector(FILL_VECTOR), operand_at(jit, 2));
        transfer(jit, FILL, place_part(to, (int)moved, 1), length - moved);
    }
    emit_move(jit, home_of(0), NUMBER(source_length - moved));
    leave_address(jit, 1, source, moved);
    leave_address(jit, 3, destination, length);
    emit_move(jit, home_of(2), NUMBER(0));
    emit_move(jit, home_of(4), NUMBER(0));
    emit_move(jit, home_of(5), NUMBER(0));
    if (source_length == length)
        conditions_of_value(jit, NUMBER(0));
    else
        conditions_of_comparison(jit, place_constant(source_length, 2), NUMBER(length));
}

/* Searches */

static void load_vector(Jit *jit, Place vector, Place address)
{
    bool is_checked = address.kind == PLACE_CONSTANT && vm_readable(jit->vm, address.value, VECTOR);
    emit_move(jit, EAX, address);
    EMIT(MOVDQU, vector,
         is_checked ? place_in_guest(jit, HOST_AX, 0, VECTOR)
                    : check_address(jit, place_memory(HOST_AX, 0, 1), VECTOR, false));
}

/* Compares XMM0 with XMM1, and has the helper go on if that settles nothing. Leaves in ECX the
 * offset of the byte that is wanted, or else the length; and in EAX what is left of the length. */
static void search(Jit *jit, Helper *helper, Place length, Place address, Place other)
{
    EMIT(PCMPEQB, XMM0, XMM1);
    EMIT(PMOVMSKB, ECX, XMM0);
    if (helper == string_find_equal)
        EMIT(OR, ECX, NUMBER(1 << VECTOR));
    else
        EMIT(NOT, ECX);
    EMIT(TZCNT, ECX, ECX);
    emit_zero_extend(jit, EAX, length);
    EMIT(CMP, ECX, EAX);
    EMIT(CMOVNB, ECX, EAX);
    if (length.kind != PLACE_CONSTANT || (uint16_t)length.value > VECTOR) {
        EMIT(CMP, ECX, NUMBER(VECTOR));
        Aside further = aside_if(jit, IF_EQUAL);
        emit_move(jit, EDX, address);
        emit_zero_extend(jit, ECX, other);
        subroutine_call_helper(jit, helper);
        bail_if(jit, IF_EQUAL);
        EMIT(MOV, ECX, EAX);
        emit_zero_extend(jit, EAX, length);
        aside_rejoin(jit, &further);
    }
    EMIT(SUB, EAX, ECX);
}

static void locate(Jit *jit)
{
    Place key = operand_held(jit, 0), length = operand_held(jit, 1), address = operand_held(jit, 2);
    load_vector(jit, XMM0, address);
    repeat_byte(jit, XMM1, key);
    search(jit, rule_variant(jit) ? string_find_equal : string_find_unequal, length, address, key);
    EMIT(ADD, ECX, address);
    emit_move(jit, home_of(0), EAX);
    emit_move(jit, home_of(1), ECX);
    conditions_of_value(jit, home_of(0));
}

/* Equal strings have no bytes to compare, so one byte of the Vm then stands for both. */
static void compare(Jit *jit)
{
    Place length = operand_held(jit, 0), a = operand_held(jit, 1), b = operand_held(jit, 2);
    load_vector(jit, XMM0, a);
    load_vector(jit, XMM1, b);
    search(jit, string_find_difference, length, a, b);
    emit_move(jit, EDX, b);
    EMIT(ADD, EDX, ECX);
    EMIT(ADD, ECX, a);
    emit_move(jit, home_of(0), EAX);
    emit_move(jit, home_of(1), ECX);
    emit_move(jit, home_of(2), EAX);
    emit_move(jit, home_of(3), EDX);
    emit_address(jit, RCX, place_in_guest(jit, HOST_CX, 0, 1));
    emit_address(jit, RDX, place_in_guest(jit, HOST_DX, 0, 1));
    EMIT(TEST, EAX, EAX);
    EMIT(CMOVZ, RCX, place_register(HOST_VM, 8));
    EMIT(CMOVZ, RDX, place_register(HOST_VM, 8));
    emit_zero_extend(jit, EAX, place_memory(HOST_CX, 0, 1));
    emit_zero_extend(jit, EDX, place_memory(HOST_DX, 0, 1));
    conditions_of_comparison(jit, place_sized(RAX, 1), place_sized(RDX, 1));
}

/* The rest */

enum {
    MOVE,
    MOVE_FILLED,
    COMPARE_FILLED,
    SCAN,
    SPAN,
};

static void call_helper(Jit *jit)
{
    static Helper *const helpers[] = {
        [MOVE] = string_move,
        [MOVE_FILLED] = string_move_filled,
        [COMPARE_FILLED] = string_compare_filled,
        [SCAN] = string_scan,
        [SPAN] = string_span,
    };
    for (unsigned i = 0; i <= last_position(jit); i++) {
        if (specifier_at(jit, i)->access == ACCESS_ADDRESS)
            emit_address(jit, ECX, operand_address(jit, i));
        else
            emit_zero_extend(jit, ECX, operand_at(jit, i));
        EMIT(MOV, temporary(i, 4), ECX);
    }
    subroutine_call_helper(jit, helpers[rule_variant(jit)]);
    bail_if(jit, IF_EQUAL);
    jit->state.conditions = conditions_stored();
}

/* clang-format off */
#define STRING (SETS_ALL | CLOBBERS)

const Rule string_rules[] = {
    {OP_MOVC3, move_known,  STRING,         0, knows_lengths},
    {OP_MOVC3, call_helper, STRING | BAILS, MOVE},
    {OP_MOVC5, move_known,  STRING,         0, knows_lengths},
    {OP_MOVC5, call_helper, STRING | BAILS, MOVE_FILLED},
    {OP_LOCC,  locate,      STRING | BAILS, true},
    {OP_SKPC,  locate,      STRING | BAILS, false},
    {OP_CMPC3, compare,     STRING | BAILS},
    {OP_CMPC5, call_helper, STRING | BAILS, COMPARE_FILLED},
    {OP_SCANC, call_helper, STRING | BAILS, SCAN},
    {OP_SPANC, call_helper, STRING | BAILS, SPAN},
    {0},
};
/* clang-format on */
