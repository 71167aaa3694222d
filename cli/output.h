/* Names and writes the files that a subcommand makes. Paths that it returns are on the heap. */
#pragma once

#include "cli/command.h"

/* The path without its version and type, and then `type`. */
char *output_with_type(const char *path, const char *type);

/* Named after an input, in the current folder. A name in capitals, as from VMS, gives one in lower
 * case. */
char *output_default_path(const char *input, const char *type);

bool output_is_same_file(const char *a, const char *b);

/* Writes the whole file or none of it; "-" is standard output. It refuses to overwrite one of
 * `inputs`. False after a report. */
bool output_write(Invocation *invocation, const char *path, Text contents, char *const *inputs,
                  size_t input_count);

static inline bool output_print(Invocation *invocation, Text contents)
{
    return output_write(invocation, "-", contents, NULL, 0);
}
