/* The run-time system's routines as lines of an interface.
 *
 * A routine's own signature serves, unless a host needs more than it says: the type of a floating
 * result or value, the length of an array, or the arguments of an action routine. */
#pragma once

#include "base/buffer.h"
#include "runtime/core/routine.h"

/* Appends the line for a routine that is not a table. */
void table_line(const Routine *routine, Buffer *line);
