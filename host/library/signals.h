/* Signals that ask the program to end while host code is running.
 *
 * The run-time system only notes a signal, and acts when the VAX next stops. Host code may never
 * call the VAX again, so the handler here acts itself. It closes files, which needs malloc and
 * stdio, so it waits until the program is outside the C library or blocked in a system call. */
#pragma once

/* After the run-time system has caught the signals. */
void signals_watch(void);

/* Ends the process by this signal. */
_Noreturn void signals_die_by(int number);
