/* Takes a statement apart, and sends it to a macro, a directive of the macro processor or the
 * client. */
#pragma once

#include "macros/state.h"

/* Carries out the line that has just been read, with its continuation lines. */
void dispatch_line(MacroProcessor *processor);

/* Carries out the statement of an .IIF. */
void dispatch_conditional_statement(MacroProcessor *processor, Cursor cursor);
