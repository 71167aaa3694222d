/* Packed decimal strings of constant lengths, as a quadword of nibbles in RDX. A longer string is
 * for the plain path, unless its other digits are zeros. */
#pragma once

#include "vm/native/jit.h"

/* The positions of a string's operands. No string's address comes first, so zero is none. */
typedef struct {
    uint8_t length, address;
} PackedString;

/* For adapters: makes the string an ordinary operand. */
bool packed_knows_string(Instruction *instruction, PackedString string, OperandAccess access);

void packed_load(Jit *jit, PackedString string);
void packed_store(Jit *jit, PackedString string);
