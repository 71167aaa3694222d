/* The directives that skip storage: .BLKx, .ALIGN, .EVEN and .ODD. */
#pragma once

#include "codegen/state/assembly.h"

extern const Operator gap_directives[];
