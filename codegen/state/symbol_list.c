#include "codegen/state/symbol_list.h"

static int compare_names(const void *left, const void *right)
{
    const Symbol *const *a = left, *const *b = right;
    return strcmp((*a)->name->text.start, (*b)->name->text.start);
}

SymbolList symbols_sorted(const Assembly *assembly, bool (*is_wanted)(const Symbol *symbol))
{
    SymbolList list = {0};
    IDENTIFIERS_FOR_EACH (name, &assembly->identifiers)
        if (name->symbol && is_wanted(name->symbol))
            ARRAY_PUSH(&list, name->symbol);
    ARRAY_SORT(&list, compare_names);
    return list;
}
