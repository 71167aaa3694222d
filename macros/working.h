/* Decides which lines of a system macro's expansion are bookkeeping, and are left out of the
 * listing and of `macro32 expand`. */
#pragma once

#include "macros/state.h"

bool working_is_line(const MacroProcessor *processor, Text line, LineKind kind);
bool working_controls_listing(Text statement);
/* The local symbol that the statement assigns, if it does nothing else, or empty text. */
Text working_assigned_symbol(Text statement);
