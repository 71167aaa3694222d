/* The stack of line sources: the files at the bottom, and an expansion above each call. */
#pragma once

#include "macros/state.h"

/* Makes the next line the current frame's statement. False at the end of the input. */
bool input_next_line(MacroProcessor *processor);
/* The same, but only from the current frame, and as a further part of the statement. */
bool input_next_part(MacroProcessor *processor);

/* A place among the lines that the current frame has not yet given. */
typedef struct {
    Text unread;
    size_t next_piece;
} Lookahead;

Lookahead input_look_ahead(const MacroProcessor *processor);
/* Gives the line there, which lasts until the next call, and moves on. The frame is not changed. */
bool input_peek_line(MacroProcessor *processor, Lookahead *ahead, Text *line);

/* The frame that the next push will use, so that its actuals can be filled in first. */
Frame *input_spare_frame(MacroProcessor *processor);
void input_push_expansion(MacroProcessor *processor, Macro *macro, uint32_t rounds);
void input_push_library(MacroProcessor *processor, const LibraryMacro *macro);
void input_pop(MacroProcessor *processor);
/* False, after a report, if no statement may be this long. */
bool input_allows_length(MacroProcessor *processor, size_t length);
void input_free(MacroProcessor *processor);
