/* Entry points: .ENTRY and the directives of transfer vectors. */
#pragma once

#include "codegen/state/assembly.h"

extern const Operator entry_directives[];

/* Stores an entry mask here, and makes the label an entry point unless it is NULL. */
void entry_store_mask(Assembly *assembly, Symbol *entry, uint32_t mask);

/* Warns if the program's transfer address, which stands at `at`, has no mask. */
void entry_check_start(Assembly *assembly, const char *at);
