#include "cli/commands.h"

const Command command_root = {
    .name = "",
    .operands = "COMMAND ...",
    .summary = "Assemble, link and run VAX MACRO-32 programs on Linux files",
    .details = "'macro32 COMMAND --help' describes a command.",
    .example = "macro32 run hello.mar",
    .options = (const Option[]){{.name = "version", .help = "show the version"}, {0}},
    .subcommands =
        (const Command *const[]){&command_run, &command_asm, &command_expand, &command_link,
                                 &command_lib, &command_interface, &command_dump, &command_debug,
                                 &command_rms, &command_unpack, NULL},
};
