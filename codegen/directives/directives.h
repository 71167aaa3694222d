/* All the directives of the code generator. Each file of this folder has a table of one family. */
#pragma once

#include "codegen/state/assembly.h"

/* Makes every directive and opcode an operator. */
void directives_enter(Assembly *assembly);
