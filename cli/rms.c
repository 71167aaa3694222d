/* macro32 rms: a group of tools for data files, each in its file under cli/rms/. */
#include "cli/commands.h"
#include "cli/rms/tool.h"

static const Command *const subcommands[] = {
    &command_rms_type,
    &command_rms_info,
    &command_rms_check,
    &command_rms_create,
    &command_rms_convert,
    &command_rms_set,
    NULL,
};

const Command command_rms = {
    .name = "rms",
    .operands = "COMMAND ...",
    .summary = "Show, check, create and convert RMS data files",
    .example = "macro32 rms type parts.idx --key 1 --as csv\n"
               "macro32 rms convert parts.txt parts.idx --fdl parts.fdl",
    .subcommands = subcommands,
};
