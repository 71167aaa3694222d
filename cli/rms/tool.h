/* What the subcommands of `macro32 rms` share: messages, and reading FDL. */
#pragma once

#include "cli/command.h"
#include "rmslib/fdl/fdl.h"
#include "rmslib/rms.h"

extern const Command command_rms_type, command_rms_info, command_rms_check, command_rms_create,
    command_rms_convert, command_rms_set;

/* Reports `path: error: doing: RMS's text [IDENT]`. `doing` may be NULL. Returns false. */
bool tool_fail(Invocation *invocation, const char *path, const char *doing, VmsStatus status);

/* The same as a warning. */
bool tool_warn(Invocation *invocation, const char *path, const char *doing, VmsStatus status);

/* For messages about single records, of which a terminal gets only the first few. */
bool tool_may_report(Invocation *invocation, uint64_t earlier);

/* An error with better words than RMS's. */
bool tool_fail_because(Invocation *invocation, const char *path, const char *doing,
                       VmsStatus status, const char *reason);

/* Reports what $CREATE would refuse. */
bool tool_check_attributes(Invocation *invocation, const char *source,
                           const RmsAttributes *attributes);

/* From a file, or from the argument itself if it is no file's name and has a blank in it. NULL
 * after an error. The caller frees it. */
FdlDefinition *tool_read_fdl(Invocation *invocation, const char *argument);

/* These leave `*value` alone if the option is absent. False after a mistake has been reported. */
bool tool_number_option(Invocation *invocation, const char *name, unsigned highest,
                        unsigned *value);
bool tool_keyword_option(Invocation *invocation, const char *name, const FdlKeyword *keywords,
                         unsigned *value);

/* A mistake, "--NAME reason", if any of the options is given. Blanks set their names apart. */
ExitStatus tool_refuse_options(Invocation *invocation, const char *names, const char *reason);

/* Sets those of --size and --control-size that are meant for the input, or for the output. With
 * both --format and --to, a size is the output's if only the output's format needs it. */
bool tool_size_options(Invocation *invocation, bool of_output, RmsAttributes *attributes);

/* Writes and empties the buffer. */
bool tool_print(Invocation *invocation, Buffer *text);

/* If so, progress on the terminal gets in nothing's way. */
bool tool_prints_to_file(void);
