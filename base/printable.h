/* Text from a file or a file's name, made safe to show on a terminal. */
#pragma once

#include "base/buffer.h"

/* Appends the text with a question mark for each control character but the tab. UTF-8 is kept,
 * except for its control characters U+0080 to U+009F; those bytes alone are replaced too. */
void printable_append(Buffer *out, Text text);
