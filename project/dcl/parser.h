/* Parses a command line by a definition. */
#pragma once

#include "project/dcl/command.h"

/* Returns CLI$_NORMAL, or the CLI$_ status of the first mistake, with its word in the command's
 * `culprit`. To prompt after CLI$_INSFPRM, add the answer to the line and parse that. Free
 * `command` either way. */
VmsStatus dcl_parse(const Definition *definition, Text line, VmsTime now, DclCommand *command);
