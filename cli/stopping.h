/* Holds Ctrl-C, SIGTERM and SIGHUP back while a command has a file half written. */
#pragma once

#include <signal.h>
#include <stdbool.h>

/* From here on, the file size limit is an error and not a signal too. */
sigset_t stopping_hold(void);

/* The command should then clear up and release. It costs a system call. */
bool stopping_is_asked(void);

/* Takes what stopping_hold gave. A signal that has come ends the process now. */
void stopping_release(const sigset_t *before);
