/* Pass 1 as the client of the macro processor: the functions that take each statement from it. */
#pragma once

#include "codegen/state/assembly.h"

/* Makes the opcodes and directives known, and gives the functions for the macro processor. */
MacroClient statements_start(Assembly *assembly);
