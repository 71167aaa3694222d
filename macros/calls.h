/* Macro calls: matching actual arguments to formal ones, and the directives that ask about them. */
#pragma once

#include "macros/arguments.h"
#include "macros/state.h"

void call_macro(MacroProcessor *processor, Macro *macro, Cursor operands);

#define CALL_VALUE_ROOM (sizeof "-2147483648")

/* Passes \SYMBOL and gives its value in decimal, or gives empty text if that does not come next. */
Text call_read_symbol_value(MacroProcessor *processor, Cursor *cursor,
                            char digits[static CALL_VALUE_ROOM]);
/* Reads one actual, which may be \SYMBOL, into the strings' buffer. */
bool call_read_actual(MacroProcessor *processor, Cursor *cursor, Strings *strings, Span *span);
bool call_read_argument(MacroProcessor *processor, Cursor *cursor, Argument *argument);
MacroHandler call_narg, call_nchr, call_mexit;
