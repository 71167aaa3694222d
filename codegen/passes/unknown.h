/* Reports unknown operators and symbols. When a macro library could not be read, most of them come
 * from that one mistake, so they are excused and named together. */
#pragma once

#include "codegen/state/assembly.h"

/* An error that says "WORD is not `kind`", and which known name is nearest. */
void unknown_word(Assembly *assembly, const Suggestion *word, const char *ident, const char *kind);

void unknown_operator(Assembly *assembly, Text word, Cursor operands);

/* Whether an excused macro call might have defined the symbol, which is then excused too. */
bool unknown_excuses_symbol(Assembly *assembly, const Symbol *symbol);

/* Adds a note with the excused names, if there are any, to the library's error. */
void unknown_name_excused(Assembly *assembly);
