#include "codegen/passes/unknown.h"

#include "macros/starlet/absent.h"

enum {
    MOST_SUGGESTIONS = 100, /* since finding one compares every known name */
    MOST_NAMES_IN_A_NOTE = 10,
};

void unknown_word(Assembly *assembly, const Suggestion *word, const char *ident, const char *kind)
{
    if (word->best.length)
        assembly_error(assembly, word->typed.start, ident, "%.*s is not %s; did you mean %.*s?",
                       TEXT_ARGS(word->typed), kind, TEXT_ARGS(word->best));
    else
        assembly_error(assembly, word->typed.start, ident, "%.*s is not %s", TEXT_ARGS(word->typed),
                       kind);
}

/* Directives of other assemblers, and what to write in their place. */
static const struct {
    const char *foreign, *ours;
} translations[] = {
    {".ELSE", ".IF_FALSE"},   {".ENDIF", ".ENDC"},    {".IFDEF", ".IF DEFINED"},
    {".INCLUDE", ".LIBRARY"}, {".SECTION", ".PSECT"}, {".SPACE", ".BLKB"},
};

static const Identifier *with_longword_suffix(const Assembly *assembly, Text typed)
{
    char *spelling = memory_format("%.*sL", TEXT_ARGS(typed));
    const Identifier *name = identifiers_find(&assembly->identifiers, text_of(spelling));
    free(spelling);
    return name;
}

static bool is_operator(const Identifier *name)
{
    return name && (name->macro || name->macro_directive || name->operator);
}

static bool is_family(Text word)
{
    return word.start[0] == '$' && text_ends_with_ignoring_case(word, TEXT("DEF"));
}

/* The names of most $xxxDEF macros are only a letter or two from others that have nothing to do
 * with them. So one is suggested only for the same letters, swapped or doubled. */
static bool has_same_letters(Text a, Text b)
{
    bool has[2][UINT8_MAX + 1] = {0};
    for (size_t i = 0; i < a.length; i++)
        has[0][(uint8_t)text_upper(a.start[i])] = true;
    for (size_t i = 0; i < b.length; i++)
        has[1][(uint8_t)text_upper(b.start[i])] = true;
    return memcmp(has[0], has[1], sizeof has[0]) == 0;
}

static Suggestion nearest_operator(Assembly *assembly, Text typed)
{
    Suggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < COUNT_OF(translations); i++)
        if (text_equal_ignoring_case(typed, text_of(translations[i].foreign)))
            return (Suggestion){typed, text_of(translations[i].ours)};
    const Identifier *longword = with_longword_suffix(assembly, typed);
    if (longword && longword->operator)
        return (Suggestion){typed, longword->text};
    if (assembly->suggestions++ > (unsigned)MOST_SUGGESTIONS >> assembly->limit_halvings)
        return suggestion;
    IDENTIFIERS_FOR_EACH (name, &assembly->identifiers)
        if (is_operator(name) && !macro_name_is_private(name->text))
            suggest_consider(&suggestion, name->text);
    macro_libraries_suggest(&assembly->libraries, &suggestion);
    if (is_family(typed) && !has_same_letters(typed, suggestion.best))
        suggestion.best = (Text){0};
    return suggestion;
}

static const char *kind_of_operator(Text word)
{
    if (word.start[0] == '.')
        return "a directive";
    return word.start[0] == '$' ? "a known macro" : "an instruction or a macro";
}

/* Whether the word looks like a label without its colon: an operator follows it, which is not
 * also a symbol or the first of several operands. */
static bool lacks_colon(const Assembly *assembly, Text word, Cursor operands)
{
    const Identifier *next = identifiers_find(&assembly->identifiers, cursor_word(&operands));
    return word.start[0] != '.' && is_operator(next) && !next->symbol &&
           cursor_peek(&operands) != ',';
}

/* When a library could not be read, an unknown operator is excused. It is still reported, once, if
 * it is near enough to a known name to be a typing mistake. */
void unknown_operator(Assembly *assembly, Text word, Cursor operands)
{
    Identifier *name = identifiers_enter(&assembly->identifiers, word);
    if (text_starts_with_ignoring_case(word, TEXT("EVAX_"))) {
        assembly_error(assembly, word.start, "NOTONVAX",
                       "%.*s is an Alpha built-in, and has no meaning on a VAX", TEXT_ARGS(word));
        return;
    }
    if (name->is_excused)
        return;
    const char *absence = assembly->libraries.lacks_one ? NULL : absent_macro_reason(name->text);
    if (absence) {
        assembly_error(assembly, word.start, "UNRECSTMT", "%s %s", name->text.start, absence);
        return;
    }
    if (!assembly->libraries.lacks_one && lacks_colon(assembly, word, operands)) {
        assembly_error(assembly, word.start, "UNRECSTMT",
                       "%.*s is not %s; if it is a label, it needs a colon", TEXT_ARGS(word),
                       kind_of_operator(word));
        return;
    }
    Suggestion suggestion = nearest_operator(assembly, word);
    if (assembly->libraries.lacks_one)
        name->is_excused = assembly->has_excused_call = true;
    if (!name->is_excused && !suggestion.best.length && is_family(word))
        assembly_error(assembly, word.start, "UNRECSTMT",
                       "%.*s is not a known macro; if it is in LIB.MLB or another library, give "
                       "that with --library",
                       TEXT_ARGS(word));
    else if (!name->is_excused || suggestion.best.length)
        unknown_word(assembly, &suggestion, "UNRECSTMT", kind_of_operator(word));
}

bool unknown_excuses_symbol(Assembly *assembly, const Symbol *symbol)
{
    if (!assembly->has_excused_call || !symbol->name)
        return false;
    identifiers_enter(&assembly->identifiers, symbol->name->text)->is_excused = true;
    return true;
}

void unknown_name_excused(Assembly *assembly)
{
    Buffer names = {0};
    unsigned count = 0;
    IDENTIFIERS_FOR_EACH (name, &assembly->identifiers)
        if (name->is_excused && ++count <= MOST_NAMES_IN_A_NOTE)
            buffer_format(&names, "%s%s", count > 1 ? ", " : "", name->text.start);
    if (count > MOST_NAMES_IN_A_NOTE)
        buffer_format(&names, " and %u more", count - MOST_NAMES_IN_A_NOTE);
    if (count)
        reports_add(&assembly->reports, SEVERITY_NOTE, assembly->libraries.lack, NULL,
                    "these unknown names may come from it: %s", buffer_string(&names));
    buffer_free(&names);
}
