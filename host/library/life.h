/* How a host program starts and ends. */
#pragma once

#include "host/library/program.h"

typedef int Main(int argc, char **argv, char **environment);

/* Runs the program. The linker puts host/start/main.c, which calls this, in the place of `main`. */
EXPORTED _Noreturn void macro32_main(Main *function, int argc, char **argv);
