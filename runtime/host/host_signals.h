/* The host's signals. A handler only takes note and interrupts the VM; event_attend acts. */
#pragma once

#include <signal.h>

#include "runtime/core/process.h"

/* Catches the signals until the run ends. */
void host_signals_catch(Runtime *runtime);

/* While it is not caught, Ctrl-Z stops the process at once. */
void host_signals_catch_suspension(Runtime *runtime, bool catches);

void host_signals_forget(int number);

/* One of the signals that have come, which is then forgotten; 0 if there is none. */
int host_signals_take(void);

/* Whether one that asks the program to end is waiting to be taken. */
bool host_signals_want_exit(void);

/* Interrupts the VM at this time of event_clock, or never. */
void host_signals_set_alarm(Runtime *runtime, VmsTime deadline);

/* Sleeps until the descriptor is ready for poll's `events`. False if a signal asks the program to
 * end, even one that came before the call: a bare read or poll would sleep through that one. */
bool host_signals_await(int descriptor, short events);

/* Sleeps until a signal comes, the deadline passes or, if asked, standard input is ready. */
void host_signals_sleep(VmsTime deadline, bool wants_input);
