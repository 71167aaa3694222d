/* The commands that compute on the stack. */
#pragma once

#include "linker/machine/state.h"

/* A result still refers to an import only if a number was added to it or subtracted from it. */
void operators_compute(Machine *machine, const TirCommand *command);

/* NEG, or COM, whose result is one less. */
void operators_negate(Machine *machine, bool complements);

void operators_select(Machine *machine);
