/* Reports a mistake at its place in the current statement. The Origin of a line, and those of the
 * macro calls around it, are made only when a place is asked for, which for most lines is never. */
#pragma once

#include "macros/processor.h"

/* Where a character of the current statement came from. NULL stands for its operator. */
Site macro_processor_site(MacroProcessor *processor, const char *at);

/* The line that was read last, while a continued statement is being joined. */
Site macro_processor_last_line(MacroProcessor *processor);

/* Reports anything but a comment at the cursor. */
bool macro_processor_expect_end(MacroProcessor *processor, Cursor cursor);
/* Gives empty text, after a report, if no symbol comes next. */
Text macro_processor_expect_symbol(MacroProcessor *processor, Cursor *cursor, const char *purpose);
/* The same for the symbol that a directive such as .NCHR sets, which may be a local label. */
Text macro_processor_expect_target(MacroProcessor *processor, Cursor *cursor, const char *purpose);

void processor_warning(MacroProcessor *processor, const char *at, const char *ident,
                       const char *format, ...) __attribute__((format(printf, 4, 5)));
void processor_error(MacroProcessor *processor, const char *at, const char *ident,
                     const char *format, ...) __attribute__((format(printf, 4, 5)));
