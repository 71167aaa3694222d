/* The bodies of macros and repeat blocks: collecting one, and freeing it. */
#pragma once

#include "macros/state.h"

Macro *body_new(const MacroProcessor *processor, const Identifier *name);
/* Reads up to the matching .ENDM or .ENDR. False, after a report, if there is none. */
bool body_collect(MacroProcessor *processor, Macro *macro);
void body_release(MacroProcessor *processor, Macro *macro);
