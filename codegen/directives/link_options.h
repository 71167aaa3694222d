/* .LINK, by which a module names the files that it is to be linked with. */
#pragma once

#include "codegen/state/assembly.h"

extern const Operator link_option_directives[];
