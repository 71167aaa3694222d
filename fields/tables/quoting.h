/* Keeps text whole in CSV and JSON, and from being run by a spreadsheet. The text is UTF-8. */
#pragma once

#include "base/buffer.h"

/* Whether a spreadsheet would take it for a formula, or would once its apostrophes were gone. An
 * apostrophe in front keeps such a text what it is. */
bool quoting_needs_guard(Text text);

/* Without the apostrophe that was put in front for that reason. */
Text quoting_without_guard(Text text);

/* With a guard and in quotes, each only if it is needed. */
void quoting_append_csv(Buffer *out, Text text);

/* In quotes. */
void quoting_append_json(Buffer *out, Text text);
