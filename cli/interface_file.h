/* Reads the interface file of a host program, for `link --host` and `interface`. */
#pragma once

#include "cli/input_file.h"
#include "host/interface/interface.h"

/* Adds the path to `read`. False after a report. Free `interface` either way. */
bool interface_file_read(Invocation *invocation, const char *path, Interface *interface,
                         PathList *read);
