/* A line on standard error for the slips whose VMS message says little. */
#pragma once

#include "runtime/core/process.h"

/* For an unhandled fault, with the PC at it: says so if the program has run off its code. */
void hint_at_fault(Runtime *runtime);

/* Before the VM's exception is signalled: says so if it comes from an RSB where a RET belongs, and
 * puts SP back so that the signal leaves the frame whole. */
void hint_at_exception(Runtime *runtime);

/* Says where Ctrl-C has found the program, if a person is there to read it. */
void hint_at_interrupt(Runtime *runtime);
