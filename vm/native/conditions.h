/* The condition codes in native code.
 *
 * An instruction computes none: it only notes, at compile time, where its result or the operands
 * of its comparison are. A conditional branch compares those, and an exit stores the codes in the
 * VmCore. The main path stores a code only if it is live where paths meet, or must outlast what it
 * is derived from.
 *
 * Places that are given here must not use RCX. These functions use no other scratch register. */
#pragma once

#include "vm/native/jit.h"

/* All the codes are in the VmCore. */
Conditions conditions_stored(void);

void conditions_store(Jit *jit, unsigned codes);

/* Makes these codes to be found as `wanted` says. False, having done nothing, if they cannot be. */
bool conditions_conform(Jit *jit, const Conditions *wanted, unsigned codes);

/* Before each instruction: saves what it would destroy, and sets Jit.before. */
void conditions_prepare(Jit *jit);

/* Each of these ends an instruction's work, and it may not bail afterwards. */

/* N and Z from the value, V clear, and C clear if the rule sets it. */
void conditions_of_value(Jit *jit, Place value);

/* The same for a value that is in two places. */
void conditions_of_copy(Jit *jit, Place destination, Place source);

/* The same, where the last host instruction was a logical one that left the value. */
void conditions_of_logic(Jit *jit, Place value);

/* As CMPL sets them. */
void conditions_of_comparison(Jit *jit, Place left, Place right);

/* The same, but with C clear. */
void conditions_of_order(Jit *jit, Place left, Place right);

/* The last host instruction was an ADD, SUB, ADC or SBB of `addend`. */
void conditions_of_sum(Jit *jit, ZydisMnemonic operation, Place result, Place addend);

/* The same as for a value, for the quadword in RDX. */
void conditions_of_quadword(Jit *jit);

/* Whether an instruction that may overflow need find out. If so, it calls conditions_set_overflow
 * after one of the functions above, with the host's flags meeting the condition on overflow. */
bool conditions_want_overflow(const Jit *jit);
void conditions_set_overflow(Jit *jit, HostCondition condition);

/* Sets the host's flags so that they meet the returned condition if any of these codes is set. */
HostCondition conditions_test(Jit *jit, unsigned codes);
