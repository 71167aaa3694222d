/* Finds the formal arguments in a body, and cuts it into the pieces that expansion joins. */
#pragma once

#include "macros/state.h"

/* Fills macro->pieces. This is done once, at the first expansion. */
void formals_find(MacroProcessor *processor, Macro *macro);
