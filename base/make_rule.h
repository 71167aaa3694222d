/* Writes file names as make reads them in a rule. ninja reads the usual ones alike. */
#pragma once

#include "base/buffer.h"

/* Appends the name, escaped for its side of the colon. False, with nothing appended, if make has no
 * way to spell it. */
bool make_rule_append_name(Buffer *rule, const char *name, bool is_target);
