/* Runs the parser on the operand field of the current statement. */
#pragma once

#include "codegen/state/assembly.h"

/* The results are in assembly->parser. False after a report. */
bool parse_field(Assembly *assembly, ParseGoal goal, Cursor cursor);
