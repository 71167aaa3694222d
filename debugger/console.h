/* Where the debugger's commands come from: a script, and then standard input, which the program
 * shares. A terminal gets a prompt, line editing and history. */
#pragma once

#include "debugger/libedit.h"
#include "runtime/core/process.h"

/* A zeroed one has no script. */
typedef struct {
    Text script;    /* what is left of it */
    bool was_typed; /* the last line came from a terminal */
    Buffer line;
    Libedit libedit; /* loaded if there is an editor */
    EditLine *editor;
    History *history;
} Console;

/* The line is good until the next call. False at the end of input. On a terminal, an empty line
 * repeats the one before. */
bool console_read(Console *console, Runtime *runtime, Text *line);

void console_free(Console *console);
