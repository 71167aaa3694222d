/* The /QUALIFIERs of debugger commands. */
#pragma once

#include "debugger/session.h"

/* Takes the qualifiers from the front of operands->rest and decodes them. `allowed` has the
 * QUALIFIER_ bits of those that the command has. Reports a mistake and returns false. */
bool qualifiers_take(Debugger *debugger, unsigned allowed, Operands *operands);

/* The same for one keyword without a slash, as in SET STEP INTO and SET RADIX OCTAL. */
bool qualifiers_take_keyword(Debugger *debugger, unsigned allowed, Operands *operands);

/* "octal" for 8. */
const char *qualifiers_radix_name(unsigned radix);
