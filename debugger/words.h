/* Takes the text of a command apart. Nothing here reports a mistake. */
#pragma once

#include <stdint.h>

#include "base/text.h"

/* Takes the character, after any blanks, if it is next. */
bool words_take(Text *text, char wanted);

/* Takes the letters, digits and such that are next. They may be none. */
Text words_next(Text *text);

/* False unless the word is all digits of the radix, and fits a longword. */
bool words_number(Text word, unsigned radix, uint32_t *value);

/* Whether the word is the name or a start of it, in either case. */
bool words_abbreviate(Text word, const char *name);

/* How far it is to the first of these characters that is outside quotes and parentheses. The
 * text's length if there is none. */
size_t words_span(Text text, const char *ends);
