/* A library in memory. */
#include "vax/object/library.h"

/* Compares two modules or two symbols: the name is the first member of both. */
static int compare_names(const void *left, const void *right)
{
    return text_compare(*(const Text *)left, *(const Text *)right);
}

#define FIND_NAME(array, name)                                                                     \
    ((array).count                                                                                 \
         ? bsearch(&(name), (array).items, (array).count, sizeof *(array).items, compare_names)    \
         : NULL)

static int compare_symbols(const void *left, const void *right)
{
    const LibrarySymbol *a = left, *b = right;
    int order = compare_names(left, right);
    return order ? order : (a->module > b->module) - (a->module < b->module);
}

void library_sort_symbols(Library *library)
{
    ARRAY_SORT(&library->symbols, compare_symbols);
}

const LibraryModule *library_find_module(const Library *library, Text name)
{
    return FIND_NAME(library->modules, name);
}

const LibraryModule *library_find_symbol(const Library *library, Text name)
{
    const LibrarySymbol *symbol = FIND_NAME(library->symbols, name);
    return symbol ? &library->modules.items[symbol->module] : NULL;
}

const char *library_kind_name(LibraryKind kind)
{
    static const char *const names[] = {[LIBRARY_OBJECT] = "object",
                                        [LIBRARY_MACRO] = "macro",
                                        [LIBRARY_HELP] = "help",
                                        [LIBRARY_TEXT] = "text"};
    return names[kind];
}

void library_free(Library *library)
{
    ARRAY_FREE(&library->modules);
    ARRAY_FREE(&library->symbols);
    arena_free(&library->arena);
}
