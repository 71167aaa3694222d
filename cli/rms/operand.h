/* What a file operand of `macro32 rms` stands for. The engine needs regular files, so standard
 * input and output, pipes and devices are reached through temporary ones. */
#pragma once

#include "cli/command.h"

/* The host path for a host or a VMS name, or else a copy of the operand. The caller frees it. */
char *operand_find(Invocation *invocation, const char *operand, const char *default_type);

/* "-", a pipe or a device. */
bool operand_is_serial(const char *operand);

/* Whether its name ends in one of the types, such as ".csv .tsv", in either letter case. */
bool operand_has_type(const char *operand, const char *types);

/* An unused name among the temporary files. The caller frees it. */
char *operand_temporary_path(void);

/* Copies an operand into a new temporary file, and gives its path; NULL after a report. Text is
 * decoded as a source would be. */
char *operand_receive(Invocation *invocation, const char *operand, bool is_text);

/* A descriptor for reading at any offset, or -1 after a report. A serial operand is read to its end
 * first, so that no wait for it comes while Ctrl-C is held back. */
int operand_open(Invocation *invocation, const char *path);

/* False, after a report, if the name for a new file has a VMS directory in it. It warns if
 * programs would confuse the file with another. */
bool operand_check_new(Invocation *invocation, const char *operand);

/* Copies what is left of an open file to a serial operand. */
bool operand_send(Invocation *invocation, int source, const char *operand);
