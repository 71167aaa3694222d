/* The start of a program: the procedures that the psect LIB$INITIALIZE lists, then the main one. */
#pragma once

#include "runtime/core/call.h"

/* Returns the program's final status. */
VmsStatus initialization_run(Call *call);
