/* What the Alpha compiler's entry declarations and hints mean on a VAX. */
#pragma once

#include "codegen/state/assembly.h"

extern const Operator alpha_directives[];
