/* A library in memory. */
#include "vax/object/library.h"

#include <ctype.h>

#include "vax/object/fields.h"

/* Compares two modules or two symbols: the name is the first member of both. */
static int compare_names(const void *left, const void *right)
{
    return text_compare(*(const Text *)left, *(const Text *)right);
}

static int compare_names_ignoring_case(const void *left, const void *right)
{
    const Text *a = left, *b = right;
    for (size_t i = 0; i < a->length && i < b->length; i++)
        if (text_upper(a->start[i]) != text_upper(b->start[i]))
            return (uint8_t)text_upper(a->start[i]) - (uint8_t)text_upper(b->start[i]);
    return (a->length > b->length) - (a->length < b->length);
}

LibraryOrder *library_name_order(LibraryKind kind)
{
    return kind == LIBRARY_HELP ? compare_names_ignoring_case : compare_names;
}

#define FIND_NAME(array, name, order)                                                              \
    ((array).count ? bsearch(&(name), (array).items, (array).count, sizeof *(array).items, order)  \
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
    return FIND_NAME(library->modules, name, library_name_order(library->kind));
}

const LibraryModule *library_find_symbol(const Library *library, Text name)
{
    const LibrarySymbol *symbol = FIND_NAME(library->symbols, name, compare_names);
    return symbol ? &library->modules.items[symbol->module] : NULL;
}

Text library_take_record(Text *contents)
{
    Fields fields = {*contents};
    Text record = fields_bytes(&fields, fields_word(&fields));
    fields_bytes(&fields, record.length % 2);
    *contents = fields.rest;
    return record;
}

unsigned library_help_key(Text line, Text *key)
{
    if (line.length < 3 || line.start[0] < '1' || line.start[0] > '9' ||
        !isblank((uint8_t)line.start[1]))
        return 0;
    Text rest = text_trim(text_slice(line, 1, SIZE_MAX));
    size_t length = 0;
    while (length < rest.length && (uint8_t)rest.start[length] > ' ')
        length++;
    *key = text_slice(rest, 0, length);
    return length ? line.start[0] - '0' : 0;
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
