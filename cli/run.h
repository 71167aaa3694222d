/* Runs an image as the command line says, for run and debug. */
#pragma once

#include "cli/program.h"
#include "runtime/core/options.h"

/* Entries for a subcommand's table of options: those that program_load and run_image read. */
#define RUN_OPTIONS                                                                                \
    {"define", "NAME=PATH", "define a logical name for a file, a folder or a VMS name"},           \
        {"allow", "FOLDER", "let the program reach this folder and all below it"},                 \
        {"dcl-case", NULL, "pass the arguments in capitals outside quotes, as DCL does"},          \
        {"dcl-symbol", "NAME=VALUE", "set a global symbol for LIB$GET_SYMBOL"},                    \
        {"engine", "NAME", "run on native (the default), threaded, plain or eager code"},          \
        {"max-instructions", "N", "end the program after N instructions"}, PROGRAM_OPTIONS

/* Each call is a fresh process. `observer` may be NULL. If a signal has ended the program, it ends
 * macro32 too, once the program's files are closed. */
ExitStatus run_image(Invocation *invocation, const Image *image, Observer *observer);
