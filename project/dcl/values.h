/* Where a value ends, and what a program gets for it. Both depend on the entity's type. */
#pragma once

#include "project/dcl/command.h"

/* The length of the value that the text starts with. `is_in_list` says that it stands in
 * parentheses. */
size_t dcl_value_length(const Entity *entity, Text text, bool is_in_list);

/* Appends the value, or returns the CLI$_ status of the mistake. Not for keywords. */
VmsStatus dcl_value_convert(const Entity *entity, Text typed, VmsTime now, Buffer *out);

/* Whether DCL puts the converted value in its copy of the line too. */
bool dcl_value_is_rewritten(const Entity *entity);
