/* The families of the utility routines, one for each file that has routines. */
#pragma once

#include "runtime/core/routine.h"

extern const RoutineFamily family_fdl, family_record_conversion, family_librarian, family_help,
    family_float_formats, family_screen;

/* All of them. The list ends with NULL. */
extern const RoutineFamily *const utility_families[];
