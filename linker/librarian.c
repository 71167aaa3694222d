#include "linker/librarian.h"

#include "lexer/source.h"
#include "macros/split.h"
#include "vax/object/reader.h"
#include "vax/vms.h"

static void add_entry(Librarian *librarian, LibrarianEntry entry)
{
    Arena *arena = &librarian->library.arena;
    LibraryModule *module = &entry.module;
    module->name = arena_copy_text(arena, module->name);
    module->ident = arena_copy_text(arena, module->ident);
    module->contents = arena_copy_text(arena, module->contents);
    if (!entry.is_replaceable)
        module->inserted = librarian->library.created;
    entry.order = librarian->entries.count;
    ARRAY_PUSH(&librarian->entries, entry);
}

static bool add_objects(Librarian *librarian, LibrarianEntry entry, Text bytes)
{
    ObjectReader reader = {bytes};
    for (ObjectModule module; object_next_module(&reader, &module);) {
        entry.module = (LibraryModule){module.title.name, module.title.ident, module.bytes,
                                       entry.module.inserted};
        add_entry(librarian, entry);
    }
    return !reader.mistake ||
           diagnostics_fail(librarian->diagnostics, entry.path, "record %u is damaged: %s",
                            reader.record_number, reader.mistake);
}

static bool has_long_line(Text lines)
{
    size_t length = 0;
    for (size_t i = 0; i < lines.length && length <= LBR$C_MAXRECSIZ; i++)
        length = lines.start[i] == '\n' ? 0 : length + 1;
    return length > LBR$C_MAXRECSIZ;
}

static bool add_macro(Librarian *librarian, LibrarianEntry entry)
{
    Text name = entry.module.name;
    if (name.length > OBJECT_LONGEST_NAME || has_long_line(entry.module.contents)) {
        diagnostics_report(librarian->diagnostics, SEVERITY_ERROR, (Place){entry.path, entry.line},
                           NULL,
                           "macro %.*s does not fit a library, which takes names of %d characters "
                           "and lines of %d",
                           TEXT_ARGS(name), OBJECT_LONGEST_NAME, LBR$C_MAXRECSIZ);
        return false;
    }
    char capitals[OBJECT_LONGEST_NAME];
    entry.module.name = text_copy_upper(name, capitals);
    add_entry(librarian, entry);
    return true;
}

static bool add_macro_source(Librarian *librarian, const char *path, Text bytes)
{
    Buffer lines = {0};
    MacroSourceList macros = {0};
    bool is_right =
        !object_recognize(bytes) && source_decode(bytes, &lines)
            ? macro_split(path, buffer_text(&lines), librarian->diagnostics, &macros)
            : diagnostics_fail(librarian->diagnostics, path,
                               "a macro library is made of sources, and this is not one");
    if (is_right && !macros.count)
        is_right = diagnostics_fail(librarian->diagnostics, path,
                                    "this defines no macros; a library named *.olb takes code");
    ARRAY_FOR_EACH (macro, &macros)
        is_right &= add_macro(
            librarian,
            (LibrarianEntry){{macro->name, .contents = macro->source}, path, macro->line});
    ARRAY_FREE(&macros);
    buffer_free(&lines);
    return is_right;
}

static bool add_text(Librarian *librarian, LibrarianEntry entry)
{
    Text name = entry.module.name;
    if (object_is_name(name) && name.length <= LIBRARY_LONGEST_TEXT_NAME &&
        !has_long_line(entry.module.contents)) {
        add_entry(librarian, entry);
        return true;
    }
    diagnostics_report(librarian->diagnostics, SEVERITY_ERROR, (Place){entry.path, entry.line},
                       NULL,
                       "module '%.*s' does not fit a library, which takes names of 1 to %d "
                       "characters and lines of %d",
                       TEXT_ARGS(name), LIBRARY_LONGEST_TEXT_NAME, LBR$C_MAXRECSIZ);
    return false;
}

/* Each topic of level 1 is a module. A line that starts with ! is a comment. */
static bool add_topics(Librarian *librarian, const char *path, Text lines)
{
    Buffer contents = {0};
    LibrarianEntry topic = {.path = path};
    bool is_right = true;
    for (unsigned number = 1; lines.length; number++) {
        Text line = source_take_line(&lines), key;
        if (library_help_key(line, &key) == 1) {
            is_right &= !topic.line || add_text(librarian, topic);
            topic = (LibrarianEntry){{key}, path, number};
            contents.length = 0;
        }
        if (line.length && line.start[0] == '!')
            continue;
        buffer_append_text(&contents, line);
        buffer_append_byte(&contents, '\n');
        topic.module.contents = buffer_text(&contents);
    }
    is_right &= topic.line ? add_text(librarian, topic)
                           : diagnostics_fail(librarian->diagnostics, path,
                                              "this has no topic of help, such as a line '1 NAME'");
    buffer_free(&contents);
    return is_right;
}

/* A text module has the name of its file, without the type. */
static bool add_whole_file(Librarian *librarian, const char *path, Text lines)
{
    const char *slash = strrchr(path, '/'), *start = slash ? slash + 1 : path;
    Text name = {start, strcspn(start, ".;")};
    name = text_copy_upper(name, arena_allocate(&librarian->library.arena, name.length + 1));
    return add_text(librarian, (LibrarianEntry){{name, .contents = lines}, path});
}

static bool add_text_source(Librarian *librarian, const char *path, Text bytes)
{
    Buffer lines = {0};
    LibraryKind kind = librarian->library.kind;
    bool is_right = object_recognize(bytes) || !source_decode(bytes, &lines)
                        ? diagnostics_fail(librarian->diagnostics, path,
                                           "a %s library is made of text, and this is not text",
                                           library_kind_name(kind))
                    : kind == LIBRARY_HELP ? add_topics(librarian, path, buffer_text(&lines))
                                           : add_whole_file(librarian, path, buffer_text(&lines));
    buffer_free(&lines);
    return is_right;
}

static bool add_library(Librarian *librarian, const char *path, Text bytes)
{
    Library old;
    LibraryKind kind = librarian->library.kind;
    const char *mistake = library_read(bytes, &old);
    bool is_right = !mistake && old.kind == kind;
    if (mistake)
        diagnostics_fail(librarian->diagnostics, path, "cannot read this library: %s", mistake);
    else if (!is_right)
        diagnostics_fail(librarian->diagnostics, path, "this library holds %s modules, not %s ones",
                         library_kind_name(old.kind), library_kind_name(kind));
    for (size_t i = 0; is_right && i < old.modules.count; i++) {
        LibrarianEntry entry = {old.modules.items[i], path, .is_replaceable = true};
        is_right = kind == LIBRARY_MACRO    ? add_macro(librarian, entry)
                   : kind == LIBRARY_OBJECT ? add_objects(librarian, entry, entry.module.contents)
                                            : add_text(librarian, entry);
    }
    library_free(&old);
    return is_right;
}

bool librarian_add(Librarian *librarian, const char *path, Text bytes)
{
    if (library_recognize(bytes))
        return add_library(librarian, path, bytes);
    if (librarian->library.kind == LIBRARY_MACRO)
        return add_macro_source(librarian, path, bytes);
    if (librarian->library.kind != LIBRARY_OBJECT)
        return add_text_source(librarian, path, bytes);
    if (!object_recognize(bytes))
        return diagnostics_fail(librarian->diagnostics, path,
                                "an object library is made of objects, and this is not one");
    return add_objects(librarian, (LibrarianEntry){.path = path}, bytes);
}

static int compare_entries(const void *left, const void *right, void *kind)
{
    const LibrarianEntry *a = left, *b = right;
    int order = library_name_order(*(LibraryKind *)kind)(a, b);
    return order ? order : a->order < b->order ? -1 : 1;
}

/* A macro may be defined again, as in any source. Two object modules of one name are more likely
 * two without a .TITLE, and keeping one would lose code. */
static void report_replaced(Librarian *librarian, const LibrarianEntry *old,
                            const LibrarianEntry *later)
{
    Place place = {later->path, later->line};
    if (librarian->library.kind == LIBRARY_MACRO)
        diagnostics_report(librarian->diagnostics, SEVERITY_WARNING, place, "DUPMODULE",
                           "macro %.*s replaces the one at %s:%u", TEXT_ARGS(old->module.name),
                           old->path, old->line);
    else if (librarian->library.kind != LIBRARY_OBJECT)
        diagnostics_report(librarian->diagnostics, SEVERITY_ERROR, place, "DUPMODULE",
                           "%s has a module named %.*s too", old->path,
                           TEXT_ARGS(old->module.name));
    else
        diagnostics_report(librarian->diagnostics, SEVERITY_ERROR, place, "DUPMODULE",
                           "%s has a module named %.*s too; .TITLE gives a module its name",
                           old->path, TEXT_ARGS(old->module.name));
}

static void choose_modules(Librarian *librarian)
{
    LibraryKind kind = librarian->library.kind;
    if (librarian->entries.count)
        qsort_r(librarian->entries.items, librarian->entries.count, sizeof(LibrarianEntry),
                compare_entries, &kind);
    ARRAY_FOR_EACH (entry, &librarian->entries) {
        if (entry == ARRAY_LAST(&librarian->entries) ||
            library_name_order(kind)(entry, entry + 1) != 0)
            ARRAY_PUSH(&librarian->library.modules, entry->module);
        else if (!entry->is_replaceable)
            report_replaced(librarian, entry, entry + 1);
    }
}

/* As with DEC's librarian, a weak definition stays out of the index. */
static void index_symbols(Library *library)
{
    for (size_t module = 0; module < library->modules.count; module++) {
        ObjectReader reader = {library->modules.items[module].contents, .skips_commands = true};
        for (ObjectItem item; object_next(&reader, &item);)
            if (item.kind == OBJECT_SYMBOL && !item.scope.is_local &&
                (item.symbol.flags & (GLOBAL_DEFINED | GLOBAL_WEAK)) == GLOBAL_DEFINED)
                ARRAY_PUSH(&library->symbols, (LibrarySymbol){item.symbol.name, module});
    }
    library_sort_symbols(library);
}

/* Keeps the first entry of each name, since an index may have it only once. Modules often repeat a
 * constant or a common area. */
static void drop_repeated_symbols(Librarian *librarian)
{
    Library *library = &librarian->library;
    size_t kept = 0;
    ARRAY_FOR_EACH (symbol, &library->symbols) {
        const LibrarySymbol *first = kept ? &library->symbols.items[kept - 1] : NULL;
        if (!first || !text_equal(first->name, symbol->name))
            library->symbols.items[kept++] = *symbol;
        else if (first->module != symbol->module)
            diagnostics_report(librarian->diagnostics, SEVERITY_WARNING, (Place){0}, "DUPGLOBAL",
                               "modules %s and %s both define %.*s; a search finds the first",
                               library->modules.items[first->module].name.start,
                               library->modules.items[symbol->module].name.start,
                               TEXT_ARGS(symbol->name));
    }
    library->symbols.count = kept;
}

bool librarian_finish(Librarian *librarian)
{
    unsigned earlier_errors = librarian->diagnostics->errors;
    choose_modules(librarian);
    if (librarian->library.kind == LIBRARY_OBJECT) {
        index_symbols(&librarian->library);
        drop_repeated_symbols(librarian);
    }
    return librarian->diagnostics->errors == earlier_errors;
}

void librarian_free(Librarian *librarian)
{
    library_free(&librarian->library);
    ARRAY_FREE(&librarian->entries);
}
