/* macro32 lib */
#include <fnmatch.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/suggest.h"
#include "cli/commands.h"
#include "cli/input_file.h"
#include "cli/output.h"
#include "dump/describe.h"
#include "linker/librarian.h"

/* Refuses to replace a file that is not a library: if the LIBRARY operand was forgotten, that is a
 * source or an object. */
static bool may_replace(Invocation *invocation, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || !status.st_size)
        return true;
    Buffer bytes = {0};
    bool is_library = file_read(path, &bytes) == 0 && library_recognize(buffer_text(&bytes));
    buffer_free(&bytes);
    return is_library ||
           diagnostics_fail(&invocation->diagnostics, path,
                            "this is not a library, so it is not overwritten; the first operand "
                            "names the library to make");
}

static bool fill_library(Invocation *invocation, Librarian *librarian, PathList *read)
{
    bool is_right = true;
    for (size_t i = 1; i < invocation->operands.count; i++) {
        const char *operand = invocation->operands.items[i];
        InputFile input;
        is_right &= (librarian->library.kind == LIBRARY_OBJECT
                         ? input_file_build(invocation, operand, &input, read)
                         : input_file_read(invocation, operand, &input, read)) &&
                    librarian_add(librarian, input.path, buffer_text(&input.bytes));
        input_file_free(&input);
    }
    return is_right && librarian_finish(librarian);
}

/* 0 if the name ends as no library's does. */
static LibraryKind kind_by_name(const char *path)
{
    static const char *const types[] = {[LIBRARY_OBJECT] = ".olb",
                                        [LIBRARY_MACRO] = ".mlb",
                                        [LIBRARY_HELP] = ".hlb",
                                        [LIBRARY_TEXT] = ".tlb"};
    for (LibraryKind kind = LIBRARY_OBJECT; kind <= LIBRARY_TEXT; kind++)
        if (text_ends_with_ignoring_case(text_of(path), text_of(types[kind])))
            return kind;
    return 0;
}

static ExitStatus create(Invocation *invocation)
{
    const char *path = invocation->operands.items[0];
    LibraryKind kind = kind_by_name(path);
    if (!kind)
        return command_wrong_usage(
            invocation,
            "the library comes first, and its name ends in .mlb for macros, "
            ".olb for objects, .hlb for help or .tlb for texts; '%s' does not",
            path);
    Librarian librarian = {{kind, vms_time_reproducible(vms_time_now())}, &invocation->diagnostics};
    PathList read = {0};
    Buffer bytes = {0};
    bool is_right = may_replace(invocation, path) && fill_library(invocation, &librarian, &read);
    if (is_right) {
        library_write(&librarian.library, &bytes);
        int error = file_replace_durably(path, buffer_text(&bytes));
        is_right =
            !error || diagnostics_fail(&invocation->diagnostics, path, "%s", strerror(error));
    }
    buffer_free(&bytes);
    librarian_free(&librarian);
    ARRAY_FREE_WITH_ITEMS(&read);
    return is_right ? CLI_SUCCESS : CLI_FAILURE;
}

/* A library, and the modules of it that the other operands name. */
typedef struct {
    Library library;
    bool *is_chosen;
    PathList read; /* the library's path */
} Choice;

static bool choose(Invocation *invocation, Choice *choice, const char *name)
{
    char *pattern = memory_copy_string(name);
    for (char *percent; (percent = strchr(pattern, '%'));)
        *percent = '?';
    Suggestion suggestion = {text_of(name)};
    bool is_found = false;
    for (size_t i = 0; i < choice->library.modules.count; i++) {
        Text module = choice->library.modules.items[i].name;
        if (fnmatch(pattern, module.start, FNM_CASEFOLD) == 0)
            is_found = choice->is_chosen[i] = true;
        else if (!is_found)
            suggest_consider(&suggestion, module);
    }
    free(pattern);
    return is_found ||
           diagnostics_fail(&invocation->diagnostics, choice->read.items[0],
                            "there is no module %s%s%.*s%s", name,
                            suggestion.best.length ? "; did you mean " : "",
                            TEXT_ARGS(suggestion.best), suggestion.best.length ? "?" : "");
}

static bool open_choice(Invocation *invocation, Choice *choice)
{
    InputFile input;
    bool is_right =
        input_file_read(invocation, invocation->operands.items[0], &input, &choice->read);
    const char *mistake =
        is_right ? library_read(buffer_text(&input.bytes), &choice->library) : NULL;
    input_file_free(&input);
    if (mistake)
        diagnostics_fail(&invocation->diagnostics, input.path, "cannot read this library: %s",
                         mistake);
    if (mistake || !is_right)
        return false;

    size_t count = choice->library.modules.count;
    choice->is_chosen = arena_allocate(&choice->library.arena, count);
    memset(choice->is_chosen, invocation->operands.count == 1, count);
    for (size_t i = 1; i < invocation->operands.count; i++)
        is_right &= choose(invocation, choice, invocation->operands.items[i]);
    return is_right;
}

static ExitStatus close_choice(Choice *choice, bool is_right)
{
    library_free(&choice->library);
    ARRAY_FREE_WITH_ITEMS(&choice->read);
    return is_right ? CLI_SUCCESS : CLI_FAILURE;
}

static void list_modules(const Choice *choice, bool is_full, Buffer *out)
{
    ARRAY_FOR_EACH (module, &choice->library.modules) {
        if (!choice->is_chosen[module - choice->library.modules.items])
            continue;
        buffer_format(out, "%-*s", is_full ? 32 : 0, module->name.start);
        if (is_full) {
            describe_date(module->inserted, out);
            buffer_format(out, " %9zu bytes%s", module->contents.length,
                          module->ident.length ? "  " : "");
            describe_text(module->ident, 0, out);
        }
        buffer_append_byte(out, '\n');
    }
}

static void list_symbols(const Choice *choice, Buffer *out)
{
    ARRAY_FOR_EACH (symbol, &choice->library.symbols)
        if (choice->is_chosen[symbol->module])
            buffer_format(out, "%-31s %s\n", symbol->name.start,
                          choice->library.modules.items[symbol->module].name.start);
}

static ExitStatus list(Invocation *invocation)
{
    Choice choice = {0};
    if (!open_choice(invocation, &choice))
        return close_choice(&choice, false);
    Buffer out = {0};
    if (command_option(invocation, "symbols"))
        list_symbols(&choice, &out);
    else
        list_modules(&choice, command_option(invocation, "full"), &out);
    bool is_written = output_print(invocation, buffer_text(&out));
    buffer_free(&out);
    return close_choice(&choice, is_written);
}

static ExitStatus extract(Invocation *invocation)
{
    Choice choice = {0};
    if (!open_choice(invocation, &choice))
        return close_choice(&choice, false);
    const char *path = command_option(invocation, "output");
    if (!path && choice.library.kind == LIBRARY_OBJECT && isatty(STDOUT_FILENO)) {
        close_choice(&choice, false);
        return command_wrong_usage(invocation, "objects are not text, so name a file with -o");
    }
    Buffer out = {0};
    for (size_t i = 0; i < choice.library.modules.count; i++)
        if (choice.is_chosen[i])
            buffer_append_text(&out, choice.library.modules.items[i].contents);
    bool is_written = output_write(invocation, path ? path : "-", buffer_text(&out),
                                   choice.read.items, choice.read.count);
    buffer_free(&out);
    return close_choice(&choice, is_written);
}

static const Command command_create = {
    .name = "lib create",
    .operands = "LIBRARY FILE...",
    .summary = "Make a library of macros (.mlb), objects (.olb), help (.hlb) or texts (.tlb)",
    .details = "A macro library is made of sources, and an object library of objects or of\n"
               "sources to assemble. A help library is made of .HLP files, and a text library\n"
               "of any text files. A FILE may be a library too, even LIBRARY itself: later\n"
               "files then replace its modules or add to them.",
    .example = "macro32 lib create macros.mlb strings.mar queues.mar\n"
               "macro32 lib create utilities.olb utilities.olb parse.obj",
    .options =
        (const Option[]){
            ASSEMBLE_LIBRARY_OPTION, ASSEMBLE_SYMBOL_OPTION, ASSEMBLE_DEFINE_OPTION, {0}},
    .fewest_operands = 2,
    .run = create,
};

static const Command command_list = {
    .name = "lib list",
    .operands = "LIBRARY [MODULE]...",
    .summary = "List a library's modules",
    .details = "A MODULE may have the wildcards * and %. Without one, all are listed.",
    .example = "macro32 lib list utilities.olb --full",
    .options = (const Option[]){{"full", NULL, "add each module's date, size and ident"},
                                {"symbols", NULL, "list the global symbols, each with its module"},
                                {0}},
    .fewest_operands = 1,
    .run = list,
};

static const Command command_extract = {
    .name = "lib extract",
    .operands = "LIBRARY [MODULE]...",
    .summary = "Copy modules out of a library, into one source or object file",
    .details = "A MODULE may have the wildcards * and %. Without one, all are copied.",
    .example = "macro32 lib extract macros.mlb 'STR_*'\n"
               "macro32 lib extract utilities.olb parse -o parse.obj",
    .options = (const Option[]){{"output", "FILE", "write here, not to standard output", 'o'}, {0}},
    .fewest_operands = 1,
    .run = extract,
};

const Command command_lib = {
    .name = "lib",
    .operands = "COMMAND ...",
    .summary = "Make, list and extract libraries",
    .example = "macro32 lib create utilities.olb parse.obj format.obj\n"
               "macro32 lib list utilities.olb",
    .subcommands = (const Command *const[]){&command_create, &command_list, &command_extract, NULL},
};
