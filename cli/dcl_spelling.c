#include "cli/dcl_spelling.h"

#include <ctype.h>
#include <glob.h>
#include <unistd.h>

#include "cli/file_type.h"
#include "cli/input_file.h"
#include "lexer/source.h"

/* The qualifiers of MACRO, MESSAGE, LINK and RUN. The first that a word abbreviates is meant. */
static const struct Translation {
    const char *qualifier;
    const char *option;     /* NULL if nothing is needed for it */
    const char *with_value; /* what goes between the option and the value */
} translations[] = {
    {"LIST", "--list", "="},
    {"LIBRARY"},
    {"OBJECT", "", "-o "},
    {"OPTIONS"},
    {"EXECUTABLE", "", "-o "},
    {"MAP", "--map", "="},
    {"CROSS_REFERENCE", "--cross-reference"},
    {"SHOW", "", "--show="},
    {"FILE_NAME", "", "--message-file="},
    {"DEBUG"},
    {"TRACEBACK"},
    {"FULL"},
    {"BRIEF"},
    {"ENABLE"},
    {"DISABLE"},
    {"INCLUDE"},
    {"SELECTIVE_SEARCH"},
    {"SYSLIB"},
    {"SYSSHR"},
    {"USERLIBRARY"},
};

typedef struct {
    Invocation *invocation;
    bool is_assembling;
    Buffer files, options;
    bool is_dcl;
} Spelling;

/* Up to the first of the marks that is outside brackets and parentheses. */
static Text take_until(Text *text, const char *marks)
{
    size_t length = 0;
    for (int depth = 0; length < text->length; length++) {
        char c = text->start[length];
        if (depth <= 0 && strchr(marks, c))
            break;
        depth += (c == '(' || c == '[') - (c == ')' || c == ']');
    }
    Text taken;
    text_take(text, length, &taken);
    return taken;
}

static bool take_mark(Text *text, char mark)
{
    return text->length && *text->start == mark && text_take(text, 1, &(Text){0});
}

static const struct Translation *find_translation(Text name)
{
    for (size_t i = 0; i < COUNT_OF(translations) && name.length > 1; i++)
        if (text_starts_with_ignoring_case(text_of(translations[i].qualifier), name))
            return &translations[i];
    return NULL;
}

/* False if it is no qualifier of DCL's. `role` becomes the one that says what its file is. */
static bool translate_qualifier(Spelling *spelling, Text qualifier, const char **role)
{
    Text name = take_until(&qualifier, "=:"), value = text_slice(qualifier, 1, SIZE_MAX);
    if (take_mark(&value, '('))
        value = take_until(&value, ")");
    if (text_starts_with_ignoring_case(name, TEXT("NO")))
        return find_translation(text_slice(name, 2, SIZE_MAX));
    const struct Translation *found = find_translation(name);
    if (!found)
        return false;
    if (!strcmp(found->qualifier, "LIBRARY") || !strcmp(found->qualifier, "OPTIONS"))
        *role = found->qualifier;
    bool is_for_map = !spelling->is_assembling && !strcmp(found->qualifier, "CROSS_REFERENCE");
    if (value.length && found->with_value)
        buffer_format(&spelling->options, " %s%s%.*s", found->option, found->with_value,
                      TEXT_ARGS(value));
    else if (found->option && *found->option && !is_for_map)
        buffer_format(&spelling->options, " %s", found->option);
    return true;
}

/* One file with its qualifiers. `joint` goes before it. */
static bool translate_file(Spelling *spelling, Text file, const char *joint)
{
    Text name = take_until(&file, "/");
    const char *role = "";
    while (take_mark(&file, '/'))
        if (!translate_qualifier(spelling, take_until(&file, "/"), &role))
            return false;
    bool is_library = !strcmp(role, "LIBRARY"), has_type = memchr(name.start, '.', name.length);
    if (is_library && spelling->is_assembling)
        buffer_format(&spelling->options, " --library %.*s", TEXT_ARGS(name));
    else if (name.length)
        buffer_format(&spelling->files, "%s%.*s%s", joint, TEXT_ARGS(name),
                      !*role || has_type ? ""
                      : is_library       ? ".olb"
                                         : ".opt");
    return true;
}

static bool is_file(Invocation *invocation, const char *operand)
{
    char *path = input_file_find(invocation, text_of(operand), TEXT(".*"));
    bool is_found = path || access(operand, F_OK) == 0;
    free(path);
    return is_found;
}

static void translate_operand(Spelling *spelling, const char *operand)
{
    size_t files = spelling->files.length, options = spelling->options.length;
    Text rest = text_of(operand), name = {operand, input_file_name_length(operand)};
    take_until(&name, ",/");
    bool is_dcl = name.length && !is_file(spelling->invocation, operand);
    while (is_dcl && rest.length) {
        bool is_joined = take_mark(&rest, '+') && spelling->is_assembling;
        take_mark(&rest, ',');
        is_dcl = translate_file(spelling, take_until(&rest, ",+"),
                                is_joined && spelling->files.length > files ? "+" : " ");
    }
    spelling->is_dcl |= is_dcl;
    if (is_dcl)
        return;
    spelling->files.length = files;
    spelling->options.length = options;
    buffer_format(&spelling->files, " %s", operand);
}

static bool is_name_character(char c)
{
    return isalnum((uint8_t)c) || c == '$' || c == '_';
}

static bool mentions(Text text, Text word)
{
    for (size_t at = 0; word.length && at + word.length <= text.length; at++)
        if (text_equal_ignoring_case(text_slice(text, at, word.length), word) &&
            (!at || !is_name_character(text.start[at - 1])) &&
            !is_name_character(text.start[at + word.length]))
            return true;
    return false;
}

/* The files beside a procedure whose names it mentions. Its text ends with a line feed. */
static void append_mentioned_files(const char *procedure, Text text, Buffer *files)
{
    static const char *const types[] = {".mar", ".msg", ".cld", ".opt"};
    const char *slash = strrchr(procedure, '/');
    int folder = slash ? (int)(slash + 1 - procedure) : 0;
    char *pattern = memory_format("%.*s*", folder, procedure);
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    for (size_t type = 0; type < COUNT_OF(types); type++) {
        for (size_t i = 0; i < found.gl_pathc; i++) {
            const char *path = found.gl_pathv[i], *name = basename(path);
            if (file_type_is(path, types[type]) && !strchr(name, ';') &&
                mentions(text, (Text){name, strcspn(name, ".")}))
                buffer_format(files, " %s", path);
        }
    }
    globfree(&found);
    free(pattern);
}

/* True, after the message, for @NAME and for a file of such a type. */
static bool refuse_procedure(Invocation *invocation, const char *operand)
{
    const char *path = operand + (*operand == '@');
    if (*operand == '@' ? access(operand, F_OK) == 0 : file_type_of(path) != FILE_PROCEDURE)
        return false;
    char *found = input_file_find(invocation, text_of(path), TEXT(".COM"));
    Buffer text = {0}, files = {0};
    if (found && source_read(found, &text) == 0)
        append_mentioned_files(found, buffer_text(&text), &files);
    const char *command =
        invocation->command->takes_program_arguments ? invocation->command->name : "link";
    diagnostics_fail(&invocation->diagnostics, path,
                     "macro32 has no DCL or MMS to follow this file; give it the program's own "
                     "files: macro32 %s%s",
                     command,
                     files.length ? buffer_string(&files) : " NAME.mar NAME.msg NAME.cld NAME.opt");
    buffer_free(&text);
    buffer_free(&files);
    free(found);
    return true;
}

bool dcl_spelling_check(Invocation *invocation)
{
    ARRAY_FOR_EACH (operand, &invocation->operands)
        if (refuse_procedure(invocation, *operand))
            return false;
    const char *command = invocation->command->name;
    Spelling spelling = {invocation, strcmp(command, "asm") == 0};
    ARRAY_FOR_EACH (operand, &invocation->operands)
        translate_operand(&spelling, *operand);
    if (spelling.is_dcl)
        diagnostics_fail(&invocation->diagnostics, NULL,
                         "commas and qualifiers are DCL's spelling; here it is: macro32 %s%s%s",
                         command, buffer_string(&spelling.files), buffer_string(&spelling.options));
    buffer_free(&spelling.files);
    buffer_free(&spelling.options);
    return !spelling.is_dcl;
}
