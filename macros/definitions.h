/* Defining and deleting macros, from the source and from libraries. */
#pragma once

#include "macros/state.h"

/* Defines the macro from a library. False if none has it. */
bool definition_load(MacroProcessor *processor, Identifier *name);
MacroHandler definition_macro, definition_stray_end, definition_mcall, definition_mdelete,
    definition_library;
