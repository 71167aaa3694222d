/* Runs an image as a VMS process: the run-time system as cli/ and the debugger see it.
 *
 * While runtime_run runs it owns the standard streams, the terminal and the signals, so a host
 * process runs one program at a time. */
#pragma once

#include "runtime/core/hosting.h"
#include "runtime/core/options.h"
#include "vax/object/image.h"

/* Returns when the program has ended and its files are closed. Every failure, one to load the image
 * too, has been reported on standard error. */
Outcome runtime_run(const Image *image, const RuntimeOptions *options);

/* Starts the run-time system inside a host program, and passes control to hosting->run. The image
 * only describes code that the host has placed. */
_Noreturn void runtime_host(const Image *image, const RuntimeOptions *options,
                            const Hosting *hosting);

/* Closes the files of a program that has finished, and gives back the terminal and the signals. */
Outcome runtime_end(Runtime *runtime);
