/* Values of the types $NUMBER and $EXPRESSION. An expression has integers, strings, parentheses and
 * + - * /, but no symbols, comparisons or lexical functions. */
#pragma once

#include "base/buffer.h"
#include "vax/messages.h"

/* Each appends the value, a number in decimal, or returns the CLI$_ status of the mistake. */
VmsStatus dcl_number(Text text, Buffer *out);
VmsStatus dcl_expression(Text text, Buffer *out);
