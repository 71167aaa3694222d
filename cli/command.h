/* A subcommand is a table: its options, its help and the function that does the work. The parser,
 * --help, the manual page and the shell completion are all made from these tables. */
#pragma once

#include "base/array.h"
#include "base/diagnostics.h"

typedef enum {
    CLI_SUCCESS = 0,
    CLI_FAILURE = 1,
    CLI_WRONG_USAGE = 2,
} ExitStatus;

typedef struct {
    const char *name;  /* "output" for --output */
    const char *value; /* what help calls its value; NULL if it takes none */
    const char *help;
    char letter;            /* 'o' for -o, or 0 */
    bool value_is_optional; /* then a value must be joined with = */
} Option;

typedef struct Command Command;

typedef struct {
    const Option *option;
    const char *value; /* "" if there is none */
} GivenOption;

/* A parsed command line. The strings are argv's. */
typedef struct {
    const Command *command;
    ARRAY(GivenOption) options;
    StringList operands;
    StringList program_arguments; /* what follows "--", if the command passes that on */
    Diagnostics diagnostics;      /* on standard error */
} Invocation;

struct Command {
    const char *name;      /* as typed: "asm", "rms type" */
    const char *operands;  /* for the usage line: "FILE..." */
    const char *summary;   /* one line, without a full stop */
    const char *details;   /* may be NULL; lines of at most 78 columns */
    const char *example;   /* one command a line */
    const Option *options; /* may be NULL; ends with an empty entry */
    size_t fewest_operands;
    size_t most_operands; /* 0 for any number */
    bool takes_program_arguments;
    bool takes_archives; /* otherwise an operand that is one is refused */
    ExitStatus (*run)(Invocation *invocation);
    const Command *const *subcommands; /* in place of `run`; ends with NULL */
};

/* Finds the subcommand of `root` that argv names, parses its options and runs it. */
ExitStatus command_main(const Command *root, int argc, char **argv);

/* The last value of an option: "" if it was given without one, NULL if it was not given. */
const char *command_option(const Invocation *invocation, const char *name);

/* Every value of an option, in order. The caller frees the list. */
StringList command_option_values(const Invocation *invocation, const char *name);

/* Reports a mistake on the command line and returns CLI_WRONG_USAGE. */
ExitStatus command_wrong_usage(Invocation *invocation, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The same, for too few operands. */
ExitStatus command_lacks_operands(Invocation *invocation);

/* The word that selects the command: "type" for "rms type". */
const char *command_word(const Command *command);

/* If the file is a saveset, a tape image or a zip, words that say so and name `unpack`; or NULL. */
const char *command_archive_advice(const char *path);
