/* F, D and G values in the host's registers.
 *
 * A value is either as it lies in memory, or "in order": with its words reversed, so that the sign,
 * the exponent and the fraction run from the top bit down.
 *
 * A VAX register that arithmetic has used may have a shadow: its value in the form that arithmetic
 * takes. The register itself is always up to date, so nothing need be done to drop a shadow. That
 * of an F or G value is a double in an XMM register, and tells that the value is clean. That of a D
 * value is its bits in order, in the VmCore, and tells nothing. */
#pragma once

#include "vax/numbers/float_arithmetic.h"
#include "vm/native/jit.h"

static inline OperandType operand_type_at(const Jit *jit, unsigned position)
{
    return opcode_type(opcode_by_code(jit->node->instruction.opcode), position);
}

static inline unsigned fraction_bits(OperandType type)
{
    return 63 - float_exponent_bits(type);
}

/* Whether the operand is a register that can have a shadow, and whether it has one. */
bool floating_may_have_shadow(const Jit *jit, unsigned position);
bool floating_has_shadow(const Jit *jit, unsigned position);

/* Where that shadow is kept. */
Place floating_shadow(const Jit *jit, unsigned position);

/* Gives the operand this value for its shadow, if it may have one. */
void floating_set_shadow(Jit *jit, unsigned position, Place value);

/* These keep an F value in the low longword, and use RCX. The store is from RDX, and sets the
 * condition codes. */
Place floating_constant_in_order(const Jit *jit, unsigned position);
void floating_load_in_order(Jit *jit, unsigned position, Place to);
void floating_store_in_order(Jit *jit, unsigned position);

/* Loads an operand into all of RDX, in order. Bails for a reserved operand, and for a zero whose
 * fraction is not clear. */
void floating_load_clean(Jit *jit, unsigned position);

/* Stores a value that is in order in all of RDX, and sets the condition codes. */
void floating_store(Jit *jit, unsigned position);

/* Makes a clean value, in order in a register, into an integer that orders as it does. Uses RCX. */
void floating_make_rank(Jit *jit, Place value);

/* The operand's rank: a constant, or else RDX or EDX. Bails as floating_load_clean does. */
Place floating_rank(Jit *jit, unsigned position);
