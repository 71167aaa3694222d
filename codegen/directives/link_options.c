#include "codegen/directives/link_options.h"

#include "vax/object/fields.h"

typedef enum {
    QUALIFIER_INCLUDE,
    QUALIFIER_LIBRARY,
    QUALIFIER_SELECTIVE_SEARCH,
    QUALIFIER_SHAREABLE,
    QUALIFIER_COUNT,
} Qualifier;

static const struct {
    const char *name;
    size_t shortest; /* abbreviation */
} qualifiers[QUALIFIER_COUNT] = {
    [QUALIFIER_INCLUDE] = {"INCLUDE", 1},
    [QUALIFIER_LIBRARY] = {"LIBRARY", 1},
    [QUALIFIER_SELECTIVE_SEARCH] = {"SELECTIVE_SEARCH", 2},
    [QUALIFIER_SHAREABLE] = {"SHAREABLE", 2},
};

static bool expected(Assembly *assembly, const char *at, const char *what)
{
    assembly_error(assembly, at, "DIRSYNX", "expected %s", what);
    return false;
}

static bool read_modules(Assembly *assembly, Cursor *cursor, Buffer *modules)
{
    if (!cursor_take(cursor, '='))
        return expected(assembly, cursor->at, "= and the names of modules");
    bool is_list = cursor_take(cursor, '(');
    do {
        Text name = cursor_word(cursor);
        if (!name.length)
            return expected(assembly, name.start, "the name of a module");
        fields_put_counted(modules, identifiers_enter(&assembly->identifiers, name)->text);
    } while (is_list && cursor_take(cursor, ','));
    return !is_list || cursor_take(cursor, ')') || expected(assembly, cursor->at, "')'");
}

static bool read_qualifiers(Assembly *assembly, Cursor *cursor, bool given[QUALIFIER_COUNT],
                            Buffer *modules)
{
    while (cursor_take(cursor, '/')) {
        Text word = cursor_word(cursor);
        Qualifier found = 0;
        while (found < QUALIFIER_COUNT &&
               (word.length < qualifiers[found].shortest ||
                !text_starts_with_ignoring_case(text_of(qualifiers[found].name), word)))
            found++;
        if (found == QUALIFIER_COUNT)
            return expected(assembly, word.start,
                            "INCLUDE, LIBRARY, SELECTIVE_SEARCH or SHAREABLE");
        given[found] = true;
        if (found == QUALIFIER_INCLUDE && !read_modules(assembly, cursor, modules))
            return false;
    }
    return true;
}

static LinkOptionType type_of(const bool given[QUALIFIER_COUNT])
{
    if (given[QUALIFIER_INCLUDE])
        return OPTION_LIBRARY_MODULES;
    if (given[QUALIFIER_LIBRARY])
        return OPTION_LIBRARY;
    return given[QUALIFIER_SHAREABLE] ? OPTION_SHARED_IMAGE : OPTION_OBJECT;
}

static bool read_option(Assembly *assembly, Cursor *cursor, Buffer *modules)
{
    const char *at = cursor_position(cursor);
    Text file;
    bool given[QUALIFIER_COUNT] = {0};
    if (cursor_at_end(cursor) || !cursor_delimited(cursor, &file) || !file.length)
        return expected(assembly, at, "a file's name between delimiters");
    if (!read_qualifiers(assembly, cursor, given, modules))
        return false;
    if (file.length + modules->length > OBJECT_LONGEST_OPTION) {
        assembly_error(assembly, at, "LIMIT",
                       "a file's name and its modules have a limit of %d characters",
                       OBJECT_LONGEST_OPTION);
        return false;
    }
    ARRAY_PUSH(&assembly->link_options,
               (ObjectLinkOption){
                   .type = type_of(given),
                   .file = arena_copy_text(&assembly->arena, file),
                   .modules = arena_copy_text(&assembly->arena, buffer_text(modules)),
                   .is_searched = given[QUALIFIER_INCLUDE] && given[QUALIFIER_LIBRARY],
                   .is_selective = given[QUALIFIER_SELECTIVE_SEARCH],
               });
    return true;
}

static void name_link_inputs(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    Buffer modules = {0};
    bool is_right;
    do {
        modules.length = 0;
        is_right = read_option(assembly, &operands, &modules);
    } while (is_right && cursor_take(&operands, ','));
    if (is_right)
        assembly_expect_end(assembly, operands);
    buffer_free(&modules);
}

const Operator link_option_directives[] = {
    {".LINK", name_link_inputs},
    {0},
};
