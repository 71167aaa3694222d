/* Places in the program's code, where a lone number is a line and not an address. Each function
 * takes what it reads from the front of `text`, or reports a mistake and returns false. */
#pragma once

#include "debugger/expression.h"

/* LINE, FILE:LINE or an address. The address of a routine is moved past its entry mask. */
bool place_of_code(Debugger *debugger, Text *text, Address *address);

/* The same as a line, which need have no code. */
bool place_in_source(Debugger *debugger, Text *text, const ImageSource **source, uint32_t *line);
