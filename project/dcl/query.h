/* The questions that CLI$PRESENT and CLI$GET_VALUE ask of a parsed command. An entity is named by
 * its label, or by a path such as SIZE.USED. Each returns the routine's status, or CLI$_ENTNF if
 * the command has no such entity. */
#pragma once

#include "project/dcl/command.h"

VmsStatus dcl_present(DclCommand *command, Text entity);

/* The next value, which lasts as long as the command. After CLI$_ABSENT a list starts again. */
VmsStatus dcl_get_value(DclCommand *command, Text entity, Text *value);

/* What stands in the line for the last entity of a chain, or NULL. A local qualifier counts if it
 * follows `context`, which may be NULL. */
const Given *dcl_find_given(const DclCommand *command, const Entity *const *chain, unsigned length,
                            const GivenValue *context);
