/* The stack of line sources: the files at the bottom, and an expansion above each call. */
#pragma once

#include "macros/state.h"

/* Makes the next line the current frame's statement. False at the end of the input. */
bool input_next_line(MacroProcessor *processor);
/* Adds any continuation lines to the statement. True if there were some, so that it has moved. */
bool input_continue(MacroProcessor *processor, Cursor operands, OperandSyntax syntax,
                    LineKind kind);
/* The frame that the next push will use, so that its actuals can be filled in first. */
Frame *input_spare_frame(MacroProcessor *processor);
void input_push_expansion(MacroProcessor *processor, Macro *macro, uint32_t rounds);
void input_push_library(MacroProcessor *processor, const LibraryMacro *macro);
void input_pop(MacroProcessor *processor);
/* False, after a report, if no statement may be this long. */
bool input_allows_length(MacroProcessor *processor, size_t length);
void input_free(MacroProcessor *processor);
