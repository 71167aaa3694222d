/* The symbols of a module in order of name, for the object and the listing. */
#pragma once

#include "codegen/state/assembly.h"

typedef ARRAY(const Symbol *) SymbolList;

/* The symbols that `is_wanted` picks, by name. The caller frees the list. */
SymbolList symbols_sorted(const Assembly *assembly, bool (*is_wanted)(const Symbol *symbol));
