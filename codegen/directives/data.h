/* The directives that store numbers and strings. */
#pragma once

#include "codegen/state/assembly.h"

extern const Operator data_directives[];
