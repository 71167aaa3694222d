/* The mode of the host's terminal. It is put back at every kind of exit, a crash included, and for
 * as long as the process is suspended. */
#pragma once

#include "runtime/core/process.h"

typedef struct {
    bool is_raw;           /* the host neither echoes nor edits, and each key comes at once */
    bool passes_control_c; /* as a character, not as a signal */
    bool passes_control_z;
    bool passes_flow_control; /* Ctrl-S and Ctrl-Q */
} TtyMode;

/* Does nothing unless standard input is a terminal. */
void tty_set_mode(Runtime *runtime, TtyMode mode);

bool tty_is_raw(Runtime *runtime);

void tty_discard_input(void);

typedef struct {
    unsigned columns, rows;
} TtySize;

/* 80 by 24 if there is no terminal to ask. */
TtySize tty_size(void);

/* For a debugger or a suspension: tty_lend flushes the output and gives the host's terminal its own
 * mode and Ctrl-Z back, until tty_reclaim. Meanwhile Ctrl-C and SIGTERM are still only noted: they
 * interrupt a read, and host_signals.h reports them. */
void tty_lend(Runtime *runtime);
void tty_reclaim(Runtime *runtime);
