/* What DCL does to a line before it looks at the command. */
#pragma once

#include "base/buffer.h"

enum {
    DCL_LONGEST_LINE = 8192
};

/* Appends the line without its comment and the blanks at its ends. Outside quotes each run of
 * blanks becomes one. */
void dcl_line_tidy(Text line, Buffer *out);

/* Appends the text in capitals, apart from what is in quotes. */
void dcl_line_upper(Text text, Buffer *out);

/* The same without the quotes, of which two inside a string stand for one. */
void dcl_line_unquote(Text text, Buffer *out);

/* Whether a tidy line ends with a hyphen outside quotes, and so goes on. */
bool dcl_line_continues(Text line);
