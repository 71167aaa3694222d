/* The commands that store at the location counter, in the image or in the debug table. */
#pragma once

#include "linker/machine/state.h"

void store_bytes(Machine *machine, Text bytes);

/* Many copies go at a time, since a count may run to millions. */
void store_copies(Machine *machine, Text bytes, uint32_t count);

/* Any of the commands that store a byte, a word or a longword. */
void store_field(Machine *machine, TirCode code);

void store_short_literal(Machine *machine);

/* The five bytes of a G^ operand. */
void store_general_operand(Machine *machine);

/* A relocatable address is stored relative to a base, for which -1 means the field itself. */
void store_relative_reference(Machine *machine);

/* STO_VPS, which does not advance the location counter. */
void store_bit_field(Machine *machine, unsigned position, unsigned size);
