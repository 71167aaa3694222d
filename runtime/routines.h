/* The table of everything that a program can call, gathered from the layers below. */
#pragma once

#include "runtime/core/routine.h"

/* The families of sys/, rms/ and rtl/ in turn; NULL past the last. */
const RoutineFamily *routine_family(size_t index);

/* The name is in upper case. NULL if there is no such routine. */
const Routine *routine_find(Text name);
