/* F, D and G values in the host's registers.
 *
 * A value is either as it lies in memory, or "in order": with its words reversed, so that the sign,
 * the exponent and the fraction run from the top bit of a quadword down. */
#pragma once

#include "vax/numbers/float_format.h"
#include "vm/native/jit.h"

static inline OperandType operand_type_at(const Jit *jit, unsigned position)
{
    return opcode_type(opcode_by_code(jit->node->instruction.opcode), position);
}

static inline unsigned fraction_bits(OperandType type)
{
    return 63 - float_exponent_bits(type);
}

/* These two keep an F value in the low longword, and use RCX. The store is from RDX, and sets the
 * condition codes. */
void floating_load_in_order(Jit *jit, unsigned position, Place to);
void floating_store_in_order(Jit *jit, unsigned position);

/* Loads an operand into RDX, in order. Bails for a reserved operand, and for a zero whose fraction
 * is not clear. */
void floating_load_clean(Jit *jit, unsigned position);

/* Stores a value that is in order in RDX, and sets the condition codes. */
void floating_store(Jit *jit, unsigned position);
