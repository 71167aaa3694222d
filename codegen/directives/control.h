/* The directives that store nothing: the module's name and end, and the options. */
#pragma once

#include "codegen/state/assembly.h"

extern const Operator control_directives[];
