/* The system services' part of the table of routines. */
#pragma once

#include "runtime/core/routine.h"

/* The list ends with NULL. */
extern const RoutineFamily *const system_families[];
