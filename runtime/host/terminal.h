/* Standard input, output and error, whether terminal, pipe or file. Everything that the program
 * writes on them passes through here, which keeps it in order; keyboard/ does the reading. */
#pragma once

#include "runtime/core/process.h"

typedef enum {
    TERMINAL_INPUT,
    TERMINAL_OUTPUT,
    TERMINAL_ERROR,
} TerminalStream;

void terminal_begin(Runtime *runtime);

/* Whether the stream is a real terminal. */
bool terminal_is_interactive(Runtime *runtime, TerminalStream stream);

/* The first writes the bytes as they are; the second adds a line end. If the stream cannot be
 * written (a closed pipe, a full disk), the program ends once the current routine returns. */
void terminal_write(Runtime *runtime, TerminalStream stream, Text text);
void terminal_write_line(Runtime *runtime, TerminalStream stream, Text text);

void terminal_flush(Runtime *runtime);

/* Whether a write to standard output has failed since the last call. It reports the failure. */
bool terminal_has_failed(Runtime *runtime);

/* Ends the program if so. */
void terminal_check(Runtime *runtime);
