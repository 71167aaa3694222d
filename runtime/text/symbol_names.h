/* Codes by their names, for messages. */
#pragma once

#include "base/buffer.h"

/* Appends the symbols that have this prefix and value, such as "IO$_ACCESS", or else "code 50". */
void symbol_append_name(Buffer *output, const char *prefix, uint32_t value);
