/* Assembles the sources that a command line names, for every subcommand that takes sources. */
#pragma once

#include "cli/command.h"
#include "codegen/assembler.h"
#include "rmslib/names/names.h"

/* Entries for a subcommand's table of options. assemble_files reads these, and --define. */
#define ASSEMBLE_LIBRARY_OPTION                                                                    \
    {                                                                                              \
        "library", "FILE", "take macros from a macro library or a source of macros"                \
    }
#define ASSEMBLE_SYMBOL_OPTION                                                                     \
    {                                                                                              \
        "symbol", "SYMBOL[=VALUE]", "assign a symbol before the first line; 1 by default", 'D'     \
    }
#define ASSEMBLE_DEFINE_OPTION                                                                     \
    {                                                                                              \
        "define", "NAME=PATH", "define a logical name, for the names of sources and libraries"     \
    }

/* Defines the logical names of --define. False, after a report, if one is wrong. */
bool assemble_define_names(Invocation *invocation, Names *names);

/* `operand` is one source of any language, or several of MACRO-32 joined by + into one module.
 * `options` says what is wanted; its sources, libraries and definitions are filled in here. Free
 * `output` either way. */
bool assemble_files(Invocation *invocation, const char *operand, AssemblerOptions options,
                    AssemblerOutput *output);
