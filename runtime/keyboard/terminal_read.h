/* A read of standard input that a routine waits for. */
#pragma once

#include "runtime/core/call.h"
#include "runtime/keyboard/request.h"

/* Reads from standard input. Timers expire and ASTs run while it waits. */
TerminalReply terminal_read(Call *call, const TerminalRequest *request);
