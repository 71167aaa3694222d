/* Macros that VMS has and the built-in library lacks, so that a call of one is not taken for a
 * typing mistake. */
#pragma once

#include "base/text.h"

/* What to tell the user about a macro of this name, in upper case. NULL if it is not known. */
const char *absent_macro_reason(Text name);
