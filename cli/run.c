/* macro32 run */
#include "cli/run.h"

#include <ctype.h>
#include <errno.h>

#include "cli/commands.h"
#include "debugger/trace.h"
#include "project/dcl/line.h"
#include "runtime/runtime.h"

static bool parse_count(const char *text, uint64_t *count)
{
    char *end;
    errno = 0;
    *count = strtoull(text, &end, 10);
    return *text >= '0' && *text <= '9' && !*end && !errno && *count;
}

static bool parse_engine(const char *text, VmEngine *engine)
{
    static const char *const names[] = {
        [VM_ENGINE_NATIVE] = "native",
        [VM_ENGINE_THREADED] = "threaded",
        [VM_ENGINE_PLAIN] = "plain",
        [VM_ENGINE_EAGER] = "eager",
    };
    for (*engine = 0; *engine < COUNT_OF(names); ++*engine)
        if (strcmp(text, names[*engine]) == 0)
            return true;
    return false;
}

static bool allow_folders(Invocation *invocation, Names *names)
{
    bool is_right = true;
    StringList folders = command_option_values(invocation, "allow");
    ARRAY_FOR_EACH (folder, &folders) {
        int error = names_allow(names, *folder);
        if (error)
            is_right = diagnostics_fail(&invocation->diagnostics, NULL, "--allow %s: %s", *folder,
                                        strerror(error));
    }
    ARRAY_FREE(&folders);
    return is_right;
}

static Buffer join_arguments(const Invocation *invocation)
{
    const StringList *words = &invocation->program_arguments;
    Buffer line = {0}, tidy = {0};
    ARRAY_FOR_EACH (word, words)
        buffer_format(&line, word == words->items ? "%s" : " %s", *word);
    if (command_option(invocation, "dcl-case")) {
        dcl_line_tidy(buffer_text(&line), &tidy);
        line.length = 0;
        dcl_line_upper(buffer_text(&tidy), &line);
    }
    buffer_free(&tidy);
    return line;
}

/* As LIB$SET_SYMBOL would take it. */
static bool is_dcl_symbol(const char *definition)
{
    enum {
        LONGEST_NAME = 255,
        LONGEST_VALUE = 1024
    };
    size_t length = 0;
    while (isalnum((uint8_t)definition[length]) || definition[length] == '$' ||
           definition[length] == '_')
        length++;
    return length && length <= LONGEST_NAME && !isdigit((uint8_t)*definition) &&
           definition[length] == '=' && strlen(definition + length + 1) <= LONGEST_VALUE;
}

/* Ends macro32 by the same signal, so that Ctrl-C also stops a shell's loop. */
static void die_by(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

ExitStatus run_image(Invocation *invocation, const Image *image, Observer *observer)
{
    RuntimeOptions options = {.observer = observer};
    const char *limit = command_option(invocation, "max-instructions");
    if (limit && !parse_count(limit, &options.most_instructions))
        return command_wrong_usage(
            invocation, "--max-instructions needs a whole number above 0, not '%s'", limit);
    const char *engine = command_option(invocation, "engine");
    if (engine && !parse_engine(engine, &options.engine))
        return command_wrong_usage(
            invocation, "--engine takes native, threaded, plain or eager, not '%s'", engine);

    ARRAY_FOR_EACH (given, &invocation->options)
        if (strcmp(given->option->name, "dcl-symbol") == 0 && !is_dcl_symbol(given->value))
            return command_wrong_usage(invocation,
                                       "--dcl-symbol needs NAME=VALUE, with a value of at most "
                                       "1,024 characters, not '%s'",
                                       given->value);

    Buffer arguments = join_arguments(invocation);
    options.symbols = command_option_values(invocation, "dcl-symbol");
    options.command_line = buffer_text(&arguments);
    options.names = names_new(stderr);
    Outcome outcome = {0};
    if (assemble_define_names(invocation, options.names) &&
        allow_folders(invocation, options.names))
        outcome = runtime_run(image, &options);
    names_free(options.names);
    ARRAY_FREE(&options.symbols);
    buffer_free(&arguments);
    if (outcome.signal)
        die_by(outcome.signal);
    return vms_succeeded(outcome.status) ? CLI_SUCCESS : CLI_FAILURE;
}

static ExitStatus run(Invocation *invocation)
{
    Trace trace = {0};
    Text unknown;
    ARRAY_FOR_EACH (given, &invocation->options)
        if (strcmp(given->option->name, "trace") == 0 &&
            !trace_add_kinds(&trace, text_of(given->value), &unknown))
            return command_wrong_usage(invocation, "--trace takes " TRACE_KINDS ", not '%.*s'",
                                       TEXT_ARGS(unknown));
    Image image;
    ExitStatus status = CLI_FAILURE;
    if (program_load(invocation, &image))
        status = run_image(invocation, &image, trace_observer(&trace, &image));
    image_free(&image);
    return status;
}

const Command command_run = {
    .name = "run",
    .operands = "FILE... [-- ARGUMENT...]",
    .summary = "Run a program, assembling and linking it first if need be",
    .details = "The files are sources (.MAR, .MSG, .CLD), options files (.OPT), objects and\n"
               "libraries, or one image. The program reaches only the current folder and what\n"
               "--define and --allow name. The arguments are the line of the verb that a .CLD\n"
               "defines, and LIB$GET_FOREIGN gives them too. The exit status is 0 if the\n"
               "program's final status is a success.",
    .example = "macro32 run hello.mar\n"
               "macro32 run --define INFILE=parts.idx list.mar -- bolt\n"
               "macro32 run tally.mar tally.msg tally.cld tally.opt -- parts.dat /count=3",
    .options = (const Option[]){RUN_OPTIONS,
                                {"trace", "KIND,...", "log " TRACE_KINDS " on standard error"},
                                {0}},
    .fewest_operands = 1,
    .takes_program_arguments = true,
    .run = run,
};
