#include "macros/library.h"

#include <sys/param.h>

#include "base/file.h"
#include "lexer/limits.h"
#include "lexer/source.h"
#include "macros/starlet/starlet.h"

/* Passes one of the words, if the text starts with it. */
static bool take_either(Text *text, Text first, Text second)
{
    Text word = text_starts_with_ignoring_case(*text, first) ? first : second;
    if (!text_starts_with_ignoring_case(*text, word))
        return false;
    *text = text_slice(*text, word.length, SIZE_MAX);
    return true;
}

static bool names_system_library(Text name)
{
    if (!take_either(&name, TEXT("SYS$LIBRARY:"), TEXT("SYS$SHARE:")) ||
        !take_either(&name, TEXT("STARLET"), TEXT("LIB")))
        return false;
    take_either(&name, TEXT(".MLB"), TEXT("."));
    return !name.length || name.start[0] == ';';
}

static char *find_typed(const MacroLibraries *libraries, const char *name, const char *type)
{
    if (!libraries->finder)
        return memory_copy_string(name);
    return libraries->finder(libraries->finder_context, name, type);
}

/* A missing X.MLB falls back to the source that it would be made from. */
static char *find_file(const MacroLibraries *libraries, const char *name)
{
    char *path = find_typed(libraries, name, ".MLB");
    if (path)
        return path;
    Text stem = {name, strcspn(name, ";")};
    if (!text_ends_with_ignoring_case(stem, TEXT(".MLB")))
        return find_typed(libraries, name, ".MAR");
    char *source_name = text_to_string(text_slice(stem, 0, stem.length - strlen(".MLB")));
    path = find_typed(libraries, source_name, ".MAR");
    free(source_name);
    return path;
}

static const char *read_modules(MacroLibrary *library, Text bytes)
{
    const char *mistake = library_read(bytes, &library->modules);
    if (mistake)
        return mistake;
    if (library->modules.kind != LIBRARY_MACRO)
        return "it is a library, but not one of macros";
    ARRAY_FOR_EACH (module, &library->modules.modules)
        ARRAY_PUSH(&library->macros, (MacroSource){module->name, module->contents, .line = 1});
    return NULL;
}

/* Returns NULL, or what is wrong. */
static const char *read_macros(MacroLibrary *library, Text bytes)
{
    if (library_recognize(bytes))
        return read_modules(library, bytes);
    Diagnostics silent = {0};
    if (!source_decode(bytes, &library->lines))
        return "it is neither a macro library nor a text file";
    if (!macro_split(library->path, buffer_text(&library->lines), &silent, &library->macros))
        return "one of its macros has no name or no .ENDM; 'macro32 lib create' says which";
    return NULL;
}

/* Compares the first 31 characters, in any letter case. */
static int compare_names(Text a, Text b)
{
    size_t lengths[] = {MIN(a.length, LIMIT_SYMBOL_LENGTH), MIN(b.length, LIMIT_SYMBOL_LENGTH)};
    for (size_t i = 0; i < MIN(lengths[0], lengths[1]); i++)
        if (text_upper(a.start[i]) != text_upper(b.start[i]))
            return text_upper(a.start[i]) - text_upper(b.start[i]);
    return (int)lengths[0] - (int)lengths[1];
}

/* Of two definitions in one source the later holds, so it sorts first. */
static int compare_macros(const void *left, const void *right)
{
    const MacroSource *a = left, *b = right;
    int order = compare_names(a->name, b->name);
    return order ? order : (a->line < b->line) - (a->line > b->line);
}

/* False after a report. */
static bool load(MacroLibraries *libraries, MacroLibrary *library, Site site)
{
    library->path = find_file(libraries, library->name);
    if (!library->path) {
        reports_add(libraries->reports, SEVERITY_ERROR, site, "MLBOPNERR",
                    "cannot find the macro library %s%s", library->name,
                    strchr(library->name, ':') ? "; --define NAME=FOLDER defines a logical name"
                                               : "");
        return false;
    }
    Buffer bytes = {0};
    int error = file_read(library->path, &bytes);
    const char *mistake =
        error ? file_error_text(error) : read_macros(library, buffer_text(&bytes));
    if (mistake)
        reports_add(libraries->reports, SEVERITY_ERROR, site, "MLBOPNERR",
                    "cannot read the macro library %s: %s", library->path, mistake);
    buffer_free(&bytes);
    ARRAY_SORT(&library->macros, compare_macros);
    return !mistake;
}

void macro_libraries_add(MacroLibraries *libraries, Text name, Site site)
{
    name = text_trim(name);
    if (names_system_library(name))
        return;
    ARRAY_FOR_EACH (library, &libraries->list)
        if (text_equal(text_of(library->name), name))
            return;
    if (libraries->list.count == LIMIT_LIBRARIES) {
        reports_stop(libraries->reports, site, "there are more libraries than the limit of %d",
                     LIMIT_LIBRARIES);
        return;
    }
    MacroLibrary *library = ARRAY_PUSH(&libraries->list, (MacroLibrary){text_to_string(name)});
    if (!load(libraries, library, site)) {
        libraries->lacks_one = true;
        libraries->lack = site;
    }
}

/* A binary search for the first macro of that name. NULL if there is none. */
static const MacroSource *find_in(const MacroLibrary *library, Text name)
{
    size_t low = 0, high = library->macros.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (compare_names(library->macros.items[middle].name, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    bool is_found =
        low < library->macros.count && compare_names(library->macros.items[low].name, name) == 0;
    return is_found ? &library->macros.items[low] : NULL;
}

bool macro_libraries_have(const MacroLibraries *libraries, Text name)
{
    ARRAY_FOR_EACH (library, &libraries->list)
        if (find_in(library, name))
            return true;
    return starlet_find(name);
}

bool macro_libraries_find(MacroLibraries *libraries, Text name, LibraryMacro *found)
{
    for (size_t i = libraries->list.count; i > 0; i--) {
        MacroLibrary *library = &libraries->list.items[i - 1];
        const MacroSource *source = find_in(library, name);
        if (source) {
            *found = (LibraryMacro){source->source, library->path, source->line};
            library->used++;
            return true;
        }
    }
    const StarletMacro *macro = starlet_find(name);
    if (!macro)
        return false;
    *found = (LibraryMacro){starlet_source(macro), macro->file, macro->line, .is_system = true};
    libraries->system_used++;
    return true;
}

void macro_libraries_suggest(const MacroLibraries *libraries, Suggestion *suggestion)
{
    ARRAY_FOR_EACH (library, &libraries->list)
        ARRAY_FOR_EACH (macro, &library->macros)
            suggest_consider(suggestion, macro->name);
    for (size_t i = 0; i < starlet_macro_count; i++)
        if (!macro_name_is_private(text_of(starlet_macros[i].name)))
            suggest_consider(suggestion, text_of(starlet_macros[i].name));
}

void macro_libraries_free(MacroLibraries *libraries)
{
    ARRAY_FOR_EACH (library, &libraries->list) {
        free(library->name);
        free(library->path);
        buffer_free(&library->lines);
        library_free(&library->modules);
        ARRAY_FREE(&library->macros);
    }
    ARRAY_FREE(&libraries->list);
}
