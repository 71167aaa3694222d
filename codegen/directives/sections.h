/* The directives that choose a program section: .PSECT, .SAVE_PSECT and .RESTORE_PSECT. */
#pragma once

#include "codegen/state/assembly.h"

extern const Operator section_directives[];

/* Reads a name such as LONG, or an expression for the power of two. False after a report. */
bool sections_read_alignment(Assembly *assembly, Cursor *cursor, unsigned *alignment);
