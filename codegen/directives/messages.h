/* The source's own messages: .PRINT, .WARN and .ERROR. */
#pragma once

#include "codegen/state/assembly.h"

extern const Operator message_directives[];
