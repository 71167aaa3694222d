/* Records, during pass 1, the mentions of names that the cross reference will show. */
#pragma once

#include "codegen/state/assembly.h"

/* These three need a listing. */
void listing_note_symbol(Assembly *assembly, const Symbol *symbol, bool is_definition);
/* `is_definition` is true only for the name in a .MACRO directive. */
void listing_note_operator(Assembly *assembly, const Identifier *name, bool is_definition);
/* Notes the registers in the operand field that was parsed last. */
void listing_note_registers(Assembly *assembly);

/* Carries out .CROSS or .NOCROSS without operands. */
void listing_cross(Assembly *assembly, bool is_on);
