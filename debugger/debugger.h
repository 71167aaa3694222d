/* The source debugger. It observes a run of an image, and takes commands whenever that stops. */
#pragma once

#include "runtime/core/options.h"
#include "vax/object/image.h"

typedef struct Debugger Debugger;

/* Commands come from `script`, which may be empty, and then from standard input. Sources that have
 * not just been assembled are looked for in the folder. All three must outlive the debugger. */
Debugger *debugger_create(const Image *image, Text script, const char *source_folder);
void debugger_destroy(Debugger *debugger);

Observer *debugger_observer(Debugger *debugger);

/* Whether the run was ended by `restart`. The caller then runs the image again, with the same
 * observer. */
bool debugger_take_restart(Debugger *debugger);

/* Whether a command failed that was not typed on a terminal. */
bool debugger_had_mistake(const Debugger *debugger);
