/* The directives that declare symbols: .GLOBAL, .EXTERNAL, .WEAK and .DEBUG. */
#pragma once

#include "codegen/state/assembly.h"

extern const Operator declaration_directives[];
