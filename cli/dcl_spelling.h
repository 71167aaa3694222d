/* There is no DCL here. Its spellings, and its procedures, get one message with the command to use.
 */
#pragma once

#include "cli/command.h"

/* For asm, link, run and debug. False, after that message, if an operand is such a thing. */
bool dcl_spelling_check(Invocation *invocation);
