/* The subcommands, each in the file of its name. */
#pragma once

#include "cli/command.h"

extern const Command command_run, command_asm, command_expand, command_link, command_lib,
    command_interface, command_dump, command_debug, command_rms, command_unpack;

/* The whole program: the group that holds them all. */
extern const Command command_root;
