/* Exit handlers, and the orderly exit that runs them. */
#pragma once

#include "runtime/core/call.h"

/* $DCLEXH and $CANEXH, for an exit control block. To cancel a block of 0 cancels all. */
VmsStatus exit_handler_declare(Call *call, Address block);
VmsStatus exit_handler_cancel(Call *call, Address block);

/* Runs the exit handlers, the newest first, and then ends the program. */
_Noreturn void runtime_exit(Call *call, VmsStatus status);
