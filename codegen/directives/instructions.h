/* Instructions, and the directives that deal in opcodes and operands. */
#pragma once

#include "codegen/state/assembly.h"

extern const Operator instruction_directives[];

/* Makes every opcode an operator. */
void instructions_enter(Assembly *assembly);
