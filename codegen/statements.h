/* Pass 1's end of the macro processor: what is done with each statement that comes out of it. */
#pragma once

#include "codegen/state/assembly.h"

/* Makes the opcodes and directives known, and gives the functions for the macro processor. */
MacroClient statements_start(Assembly *assembly);
