/* The list of active procedures that follows the message of an unhandled condition. */
#pragma once

#include "runtime/core/process.h"

/* Prints it on standard error, from the registers as they are, with the severity of `condition`.
 * `is_after_instruction` says that the PC has passed the instruction of interest. */
void traceback_print(Runtime *runtime, VmsStatus condition, bool is_after_instruction);

/* Appends the heading and a line for each level. The middle of a deep stack is left out. */
void traceback_format(const Runtime *runtime, bool is_after_instruction, Buffer *output);
