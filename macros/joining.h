/* Joins the lines of a statement that is continued with hyphens. */
#pragma once

#include "macros/state.h"

/* Adds any continuation lines to the current statement. True if there were some, in which case its
 * text has moved. */
bool joining_continue(MacroProcessor *processor, Cursor operands, OperandSyntax syntax,
                      LineKind kind);
