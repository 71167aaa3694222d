/* The string operators %LENGTH, %LOCATE and %EXTRACT. They are carried out on a line of an
 * expansion when it is assembled, from right to left, so that one may stand inside another. */
#pragma once

#include "macros/state.h"

/* Replaces %LENGTH, %LOCATE and %EXTRACT in the current frame's statement, a single line. It
 * is for a frame that has_percent_sign. */
void functions_apply(MacroProcessor *processor);
/* Passes the name of one of them and its parenthesis, if those come next. */
bool functions_pass_name(Cursor *cursor);
