/* Logical names by which a user tunes the library. */
#pragma once

#include "runtime/core/call.h"

/* The name's equivalence at this index, or `otherwise` if it has none. */
Text logicals_setting(Call *call, const char *name, size_t index, Text otherwise);
