/* Pass 1's output: stores bytes at the location counter, and a Fixup for a field that must wait. */
#pragma once

#include "codegen/state/assembly.h"
#include "vax/numbers/wide.h"

void code_put(Assembly *assembly, FieldRole role, const void *bytes, size_t size);
void code_put_number(Assembly *assembly, FieldRole role, Uint128 number, size_t size);

/* Stores the value of the expression last evaluated, which stands at `at`, or makes a fixup. */
void code_put_value(Assembly *assembly, Field field, Value value, const char *at);

/* Notes that an instruction of the current source line starts here. */
void code_mark_line(Assembly *assembly);

/* False, after a report that ends the assembly, if this much more would pass the memory limit. */
bool code_has_room(Assembly *assembly, uint64_t bytes);
