/* Applies the DISALLOW clauses. Only what stands in the line counts, not what is there by default.
 */
#pragma once

#include "project/dcl/command.h"

/* `culprit` is the last word of the line that the broken rule names; it may be empty. */
bool dcl_is_disallowed(const Definition *definition, DclCommand *command, Text *culprit);
