#include "cli/assemble.h"

#include <unistd.h>

#include "base/file.h"
#include "cli/file_type.h"
#include "project/commands/commands.h"
#include "project/messages/messages.h"
#include "project/options/options.h"

typedef ARRAY(AssemblerSource) SourceList;

static char *find_library(void *names, const char *name, const char *type)
{
    return names_find_host_file(names, text_of(name), text_of(type));
}

bool assemble_define_names(Invocation *invocation, Names *names)
{
    /* This runs for every source, so a wrong --define is reported only the first time. */
    bool is_right = true, has_told = invocation->diagnostics.errors;
    StringList definitions = command_option_values(invocation, "define");
    ARRAY_FOR_EACH (definition, &definitions) {
        const char *mistake = names_define(names, *definition);
        is_right &= !mistake;
        if (mistake && !has_told)
            diagnostics_fail(&invocation->diagnostics, NULL, "--define %s: %s", *definition,
                             mistake);
    }
    ARRAY_FREE(&definitions);
    return is_right;
}

/* A name that matches no file is kept as it is, so that the attempt to read it gives the error. */
static AssemblerSource find_source(Names *names, Text name)
{
    static const char *const types[] = {".MAR", ".MSG", ".CLD"};
    char *path = text_to_string(name), *found = NULL;
    for (size_t i = 0; i < COUNT_OF(types) && !found && access(path, F_OK) != 0; i++)
        found = names_find_host_file(names, name, text_of(types[i]));
    if (found)
        free(path);
    return (AssemblerSource){found ? found : path};
}

static SourceList find_sources(Names *names, const char *operand)
{
    SourceList sources = {0};
    const char *separators = access(operand, F_OK) == 0 ? "" : "+";
    do {
        size_t length = strcspn(operand, separators);
        ARRAY_PUSH(&sources, find_source(names, (Text){operand, length}));
        operand += length;
    } while (*operand++);
    return sources;
}

/* An options file makes no object, so it is only checked. */
static bool check_options(const ModuleSource *source, Diagnostics *diagnostics, Buffer *object,
                          Buffer *listing)
{
    (void)object, (void)listing;
    LinkPlan plan = {0};
    ListedFiles files = {0};
    bool is_right = options_read(source->path, source->bytes, diagnostics, &plan, &files);
    ARRAY_FREE(&files);
    plan_free(&plan);
    return is_right;
}

/* NULL for MACRO-32. */
static ModuleCompiler *compiler_of(const char *path)
{
    FileType type = file_type_of(path);
    return type == FILE_MESSAGES   ? messages_compile
           : type == FILE_COMMANDS ? commands_compile
           : type == FILE_OPTIONS  ? check_options
                                   : NULL;
}

static bool compile(Invocation *invocation, const char *path, const AssemblerOptions *options,
                    AssemblerOutput *output)
{
    Diagnostics *diagnostics = &invocation->diagnostics;
    if (options->wants_expansion)
        return diagnostics_fail(diagnostics, path, "this is not MACRO-32, so it has no macros");
    if (options->source_count > 1)
        return diagnostics_fail(diagnostics, path,
                                "only MACRO-32 can be joined with +; give this file by itself");
    const char *pointer = command_option(invocation, "message-file");
    Buffer bytes = {0};
    int error = file_read(path, &bytes);
    ModuleSource source = {path, buffer_text(&bytes), text_of(pointer ? pointer : ""),
                           options->wants_listing};
    ARRAY_PUSH(&output->files_read, memory_copy_string(path));
    bool is_right =
        error ? diagnostics_fail(diagnostics, path, "%s", file_error_text(error))
              : compiler_of(path)(&source, diagnostics, &output->object, &output->listing);
    buffer_free(&bytes);
    return is_right;
}

static bool build(Invocation *invocation, const AssemblerOptions *options, AssemblerOutput *output)
{
    for (size_t i = 0; i < options->source_count; i++)
        if (compiler_of(options->sources[i].path))
            return compile(invocation, options->sources[i].path, options, output);
    return assembler_run(options, &invocation->diagnostics, output);
}

bool assemble_files(Invocation *invocation, const char *operand, AssemblerOptions options,
                    AssemblerOutput *output)
{
    *output = (AssemblerOutput){0};
    Names *names = names_new(NULL);
    bool is_right = assemble_define_names(invocation, names);
    SourceList sources = find_sources(names, operand);

    options.sources = sources.items;
    options.source_count = sources.count;
    options.libraries = command_option_values(invocation, "library");
    options.definitions = command_option_values(invocation, "symbol");
    options.find_library = find_library;
    options.find_library_context = names;
    is_right = is_right && build(invocation, &options, output);

    ARRAY_FREE(&options.libraries);
    ARRAY_FREE(&options.definitions);
    ARRAY_FOR_EACH (source, &sources)
        free((char *)source->path);
    ARRAY_FREE(&sources);
    names_free(names);
    return is_right;
}
