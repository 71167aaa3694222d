/* Matches text against a pattern in which * stands for any characters. */
#pragma once

#include "base/text.h"

/* Whether the pattern's element at `*at`, which is no *, stands for this one character. It moves
 * `*at` past the element. */
typedef bool WildcardElement(Text pattern, size_t *at, char c);

/* No pattern takes more than quadratic time. */
bool wildcard_matches(Text pattern, Text text, WildcardElement *stands_for);
