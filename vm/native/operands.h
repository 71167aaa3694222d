/* The current instruction's operands, by position, as places.
 *
 * Finding an operand in memory may use RAX and RCX, and its place may then depend on RAX. So such a
 * place lasts only until the next operand is found. */
#pragma once

#include "vm/native/checks.h"

/* The operand, checked for the access that it has. Of a pair of registers, the first. */
Place operand_at(Jit *jit, unsigned position);

/* The second longword of an operand of two, given what operand_at gave. */
Place operand_second_half(const Jit *jit, unsigned position, Place first);

/* Whether finding the operand needs no scratch register. */
bool operand_is_at_hand(const Jit *jit, unsigned position);

/* The value of an operand, which is copied to `spare` if a later operand would make it lost. */
Place operand_kept(Jit *jit, unsigned position, Place spare);

/* The value of an operand, or its address if it has that access, in a place that needs no scratch
 * register: if need be, the temporary with the same number. */
Place operand_held(Jit *jit, unsigned position);

/* The address of an operand in memory, as LEA takes it. It may depend on RAX and RCX. */
Place operand_address(Jit *jit, unsigned position);

/* That address without its index, by the registers and memory as they are while it is compiled. */
uint32_t operand_guess(const Jit *jit, unsigned position);

/* The address as a value that the instruction's own changes leave alone: a constant, or else the
 * temporary with the same number. */
Place operand_address_saved(Jit *jit, unsigned position);

/* Into RDX, and from there. */
void operand_load_quadword(Jit *jit, unsigned position);
void operand_store_quadword(Jit *jit, unsigned position);

/* Stores as much of RDX as the operand holds, up to a longword, and gives that part of RDX. */
Place operand_store(Jit *jit, unsigned position);

/* Applies the autoincrements and autodecrements, unless that has been done. */
void operands_step(Jit *jit);

static inline bool specifier_is_constant(const Specifier *specifier)
{
    return specifier->kind == SPECIFIER_CONSTANT;
}
