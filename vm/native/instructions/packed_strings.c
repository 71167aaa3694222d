/* Goes by the pieces of decimal_load_bytes, so that the host can forward each store to its load. */
#include "vm/native/instructions/packed_strings.h"

#include "vax/numbers/decimal.h"
#include "vm/native/operands.h"

enum {
    QUADWORD = 8
};

bool packed_knows_string(Instruction *instruction, PackedString string, OperandAccess access)
{
    const Specifier *length = &instruction->specifiers[string.length];
    Specifier *address = &instruction->specifiers[string.address];
    if (!string.address)
        return true;
    address->access = access;
    address->size = decimal_packed_size(length->value);
    return specifier_is_constant(length) && length->value <= DECIMAL_MOST_DIGITS;
}

/* Compares with zero, or clears, the bytes before the last eight. Gives those eight. */
static Place pass_leading_zeros(Jit *jit, Place bytes, bool is_store)
{
    unsigned count = bytes.size > QUADWORD ? bytes.size - QUADWORD : 0;
    for (unsigned width = QUADWORD; width; width /= 2) {
        if (!(count & width))
            continue;
        EMIT_AS(is_store ? ZYDIS_MNEMONIC_MOV : ZYDIS_MNEMONIC_CMP, place_sized(bytes, width),
                NUMBER(0));
        if (!is_store)
            bail_if(jit, IF_NOT_EQUAL);
        bytes = place_part(bytes, (int)width, bytes.size - width);
    }
    return bytes;
}

void packed_load(Jit *jit, PackedString string)
{
    Place bytes = pass_leading_zeros(jit, operand_at(jit, string.address), false);
    unsigned done = 0, length = specifier_at(jit, string.length)->value;
    if (bytes.size < 4)
        EMIT(XOR, EDX, EDX);
    for (unsigned width = QUADWORD; width; width /= 2) {
        if (!(bytes.size & width))
            continue;
        if (done)
            EMIT(SHL, RDX, NUMBER(8 * width));
        EMIT_AS(width == 1 ? ZYDIS_MNEMONIC_MOV : ZYDIS_MNEMONIC_MOVBE, place_sized(RDX, width),
                place_part(bytes, (int)done, width));
        done += width;
    }
    if (length % 2 == 0 && length < DECIMAL_SHORT_DIGITS) {
        EMIT(MOV, ECX, NUMBER(4 * (length + 1)));
        EMIT(BZHI, RDX, RDX, RCX);
    }
}

void packed_store(Jit *jit, PackedString string)
{
    Place bytes = pass_leading_zeros(jit, operand_at(jit, string.address), true);
    for (unsigned width = 1, left = bytes.size; left; width *= 2) {
        if (!(bytes.size & width))
            continue;
        left -= width;
        EMIT_AS(width == 1 ? ZYDIS_MNEMONIC_MOV : ZYDIS_MNEMONIC_MOVBE,
                place_part(bytes, (int)left, width), place_sized(RDX, width));
        if (left)
            EMIT(SHR, RDX, NUMBER(8 * width));
    }
}
