/* Writes the source again as it is assembled, for `macro32 expand`: the statements that the client
 * gets, with each of the user's macro calls as a comment above its expansion. The system macros
 * make hundreds of assignments, so those that no remaining statement needs are left out. */
#pragma once

#include "macros/state.h"

void flatten_statement(MacroProcessor *processor, Text statement);
void flatten_labels(MacroProcessor *processor, Text labels);
void flatten_call(MacroProcessor *processor, Text call);
void flatten_assignment(MacroProcessor *processor, Text symbol, int32_t value);
void flatten_finish(MacroProcessor *processor);
