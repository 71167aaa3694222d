/* By the methods of vax/numbers/decimal_arithmetic.h. */
#include "vm/native/instructions/packed_sums.h"

#include "vax/numbers/decimal_arithmetic.h"

#define SIGN temporary(VM_TEMPORARY_COUNT - 2, 4)

/* Leaves the digits alone in the register, and the sign in SIGN. */
static void take_sign(Jit *jit, Place nibbles, Label otherwise)
{
    emit_address(jit, ECX, place_memory(nibbles.base, -DECIMAL_PLUS, 1));
    EMIT(AND, ECX, NUMBER(0xF));
    EMIT(CMP, ECX, NUMBER(DECIMAL_MINUS - DECIMAL_PLUS));
    jump_if(jit, IF_ABOVE, otherwise);
    EMIT(MOV, SIGN, ECX);
    EMIT(SHR, nibbles, NUMBER(4));
}

static void take_equal_signs(Jit *jit, Label otherwise)
{
    EMIT(MOV, ECX, EAX);
    EMIT(XOR, ECX, EDX);
    EMIT(TEST, ECX, NUMBER(0xF));
    jump_if(jit, IF_NOT_EQUAL, otherwise);
    EMIT(SHR, RAX, NUMBER(4));
    take_sign(jit, RDX, otherwise);
}

/* RCX has a bit for the carry into each bit. Takes six from RAX for each nibble that it marks. */
static void subtract_sixes(Jit *jit)
{
    EMIT(SHR, RCX, NUMBER(3));
    EMIT(AND, RCX, quadword_constant(jit, decimal_short_sixes(UINT64_MAX) / 3));
    emit_address(jit, RCX, place_indexed(HOST_CX, HOST_CX, 2, 0, 1));
    EMIT(SUB, RAX, RCX);
}

static void add_digits(Jit *jit, Place addend)
{
    EMIT(ADD, RAX, quadword_constant(jit, decimal_short_sixes(UINT64_MAX)));
    EMIT(MOV, RCX, RAX);
    EMIT(XOR, RCX, addend);
    EMIT(ADD, RAX, addend);
    EMIT(XOR, RCX, RAX);
    EMIT(NOT, RCX);
    subtract_sixes(jit);
}

static void finish(Jit *jit, unsigned length, Label otherwise)
{
    emit_address(jit, RCX, place_memory(HOST_AX, -1, 1));
    EMIT(CMP, RCX, quadword_constant(jit, (uint64_t)decimal_mask(length)));
    jump_if(jit, IF_NOT_BELOW, otherwise);
    EMIT(MOV, EDX, SIGN);
    EMIT(SHL, RAX, NUMBER(4));
    emit_address(jit, RAX, place_indexed(HOST_AX, HOST_DX, 1, DECIMAL_PLUS, 1));
    EMIT(NEG, EDX);
    EMIT(OR, EDX, NUMBER(1));
}

void packed_add(Jit *jit, unsigned length, Label otherwise)
{
    take_equal_signs(jit, otherwise);
    EMIT(XCHG, RAX, RDX); /* with nibbles above 9, the order matters */
    add_digits(jit, RDX);
    finish(jit, length, otherwise);
}

void packed_subtract(Jit *jit, unsigned length, Label otherwise)
{
    take_equal_signs(jit, otherwise);
    EMIT(MOV, RCX, RAX);
    EMIT(XOR, RCX, RDX);
    EMIT(SUB, RDX, RAX);
    jump_if(jit, IF_BELOW, otherwise);
    EMIT(MOV, RAX, RDX);
    EMIT(XOR, RCX, RAX);
    subtract_sixes(jit);
    finish(jit, length, otherwise);
}

void packed_compare(Jit *jit, unsigned length __attribute__((unused)), Label otherwise)
{
    take_equal_signs(jit, otherwise);
    EMIT(NEG, ECX);
    EMIT(OR, ECX, NUMBER(1));
    EMIT(CMP, RAX, RDX);
    EMIT(SETNBE, place_sized(RDX, 1));
    emit_zero_extend(jit, EDX, place_sized(RDX, 1));
    EMIT(SBB, EDX, NUMBER(0));
    EMIT(IMUL, EDX, ECX);
}

void packed_round(Jit *jit, unsigned length, Label otherwise)
{
    int dropped = -(int8_t)specifier_at(jit, 0)->value;
    if (dropped < 1 || dropped > DECIMAL_SHORT_DIGITS) {
        jump_to(jit, otherwise);
        return;
    }
    take_sign(jit, RAX, otherwise);
    EMIT(SHR, RAX, NUMBER(4 * (dropped - 1)));
    add_digits(jit, NUMBER(specifier_at(jit, 3)->value & 0xF));
    EMIT(SHR, RAX, NUMBER(4));
    finish(jit, length, otherwise);
}
