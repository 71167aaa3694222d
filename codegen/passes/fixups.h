/* Pass 2: finishes the fields that pass 1 had to leave. */
#pragma once

#include "codegen/state/assembly.h"

void fixups_finish(Assembly *assembly);
