/* CVTPS and CVTPT, to numeric strings of up to sixteen digits. Overflow is for the plain path. */
#include "vax/numbers/decimal.h"
#include "vm/native/conditions.h"
#include "vm/native/instructions/packed_strings.h"
#include "vm/native/instructions/string.h"
#include "vm/native/operands.h"

#define LAST_CHARACTER temporary(5, 1)

enum {
    TABLE = 2, /* the position of CVTPT's */
};

static const PackedString source = {0, 1};

static bool knows_lengths(Instruction *instruction)
{
    Specifier *text = &instruction->specifiers[instruction->count - 1], *length = text - 1;
    text->access = ACCESS_WRITE;
    text->size = length->value + (instruction->opcode == OP_CVTPS);
    return packed_knows_string(instruction, source, ACCESS_READ) &&
           instruction->specifiers[0].value && specifier_is_constant(length) &&
           length->value - 1 < VECTOR;
}

/* Leaves sixteen characters in XMM0, and in EDX a value with the sign of the number. */
static void spell(Jit *jit, unsigned length)
{
    EMIT(MOV, ECX, EDX);
    EMIT(SHR, RDX, NUMBER(4));
    if (length < DECIMAL_SHORT_DIGITS) {
        EMIT(CMP, RDX, quadword_constant(jit, (uint64_t)decimal_mask(length)));
        bail_if(jit, IF_ABOVE);
    }
    EMIT(BSWAP, RDX);
    EMIT(MOVQ, XMM1, RDX);
    EMIT(VPSRLW, XMM0, XMM1, NUMBER(4));
    EMIT(PUNPCKLBW, XMM0, XMM1);
    EMIT(PAND, XMM0, x86_add_vector(&jit->assembly, WIDE_LOW_NIBBLES, WIDE_LOW_NIBBLES));
    EMIT(POR, XMM0, x86_add_vector(&jit->assembly, '0' * WIDE_EACH_BYTE, '0' * WIDE_EACH_BYTE));

    uint32_t minus_signs = 0; /* from the top bit down, twice over for a shift of five bits */
    for (unsigned nibble = 0; nibble < 32; nibble++)
        minus_signs = minus_signs << 1 | decimal_sign_is_minus(nibble & 0xF);
    EMIT(MOV, EAX, NUMBER(minus_signs));
    EMIT(SHLX, EAX, EAX, ECX);
    EMIT(OR, EAX, NUMBER(1));
    EMIT(TEST, RDX, RDX);
    EMIT(CMOVNZ, EDX, EAX);
}

/* The last characters of XMM0, in two pieces that may overlap. */
static void store_text(Jit *jit, Place text)
{
    static const ZydisMnemonic stores[] = {ZYDIS_MNEMONIC_PEXTRB, ZYDIS_MNEMONIC_PEXTRW,
                                           ZYDIS_MNEMONIC_PEXTRD, ZYDIS_MNEMONIC_PEXTRQ};
    unsigned power = 31 - __builtin_clz(text.size < VECTOR ? text.size : VECTOR / 2);
    unsigned width = 1u << power;
    EMIT(VPSRLDQ, XMM1, XMM0, NUMBER(VECTOR - text.size));
    EMIT_AS(stores[power], place_sized(text, width), XMM1, NUMBER(0));
    if (text.size > width)
        EMIT_AS(stores[power], place_part(text, (int)(text.size - width), width), XMM0,
                NUMBER(VECTOR / width - 1));
}

/* CVTPT's last character is the table's entry for the last byte of the source. */
static void translate_last_byte(Jit *jit)
{
    emit_address(jit, EAX, operand_address(jit, TABLE));
    emit_zero_extend(jit, ECX, place_sized(RDX, 1));
    Place entry = check_address_near(jit, place_indexed(HOST_AX, HOST_CX, 1, 0, 1), 1, false,
                                     operand_guess(jit, TABLE));
    emit_move(jit, LAST_CHARACTER, entry);
}

static void convert(Jit *jit)
{
    bool has_separate_sign = rule_variant(jit);
    unsigned last = last_position(jit), length = specifier_at(jit, last - 1)->value;
    Place from = operand_address_saved(jit, source.address), to = operand_address_saved(jit, last);
    packed_load(jit, source);
    if (!has_separate_sign)
        translate_last_byte(jit);
    spell(jit, length);
    Place text = operand_at(jit, last);
    store_text(jit, place_part(text, has_separate_sign, length));
    if (has_separate_sign) {
        EMIT(RORX, ECX, EDX, NUMBER(30));
        EMIT(AND, ECX, NUMBER('-' - '+'));
        EMIT(ADD, ECX, NUMBER('+'));
        EMIT(MOV, place_sized(text, 1), place_sized(RCX, 1));
    } else {
        emit_move(jit, place_part(text, (int)length - 1, 1), LAST_CHARACTER);
    }
    emit_move(jit, home_of(jit, 0), NUMBER(0));
    emit_move(jit, home_of(jit, 1), from);
    emit_move(jit, home_of(jit, 2), NUMBER(0));
    emit_move(jit, home_of(jit, 3), to);
    conditions_of_value(jit, EDX);
}

const Rule packed_text_rules[] = {
    {OP_CVTPS, convert, SETS_ALL | CLOBBERS | BAILS, true, knows_lengths},
    {OP_CVTPT, convert, SETS_ALL | CLOBBERS | BAILS, false, knows_lengths},
    {0},
};
