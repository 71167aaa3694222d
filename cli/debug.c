/* macro32 debug */
#include "cli/commands.h"
#include "cli/run.h"
#include "debugger/debugger.h"
#include "lexer/source.h"

static bool read_script(Invocation *invocation, Buffer *script)
{
    const char *path = command_option(invocation, "commands");
    int error = path ? source_read(path, script) : 0;
    return !error ||
           diagnostics_fail(&invocation->diagnostics, path, "%s", source_error_text(error));
}

static ExitStatus debug_image(Invocation *invocation, const Image *image, Text script)
{
    const char *folder = command_option(invocation, "sources");
    Debugger *debugger = debugger_create(image, script, folder ? folder : ".");
    ExitStatus status;
    do
        status = run_image(invocation, image, debugger_observer(debugger));
    while (debugger_take_restart(debugger));
    if (status == CLI_SUCCESS && debugger_had_mistake(debugger))
        status = CLI_FAILURE;
    debugger_destroy(debugger);
    return status;
}

static ExitStatus run(Invocation *invocation)
{
    Buffer script = {0};
    Image image = {0};
    ExitStatus status = CLI_FAILURE;
    if (read_script(invocation, &script) && program_load(invocation, &image))
        status = debug_image(invocation, &image, buffer_text(&script));
    image_free(&image);
    buffer_free(&script);
    return status;
}

const Command command_debug = {
    .name = "debug",
    .operands = "FILE... [-- ARGUMENT...]",
    .summary = "Run a program under the source debugger",
    .details = "It stops at the first instruction and takes commands from standard input,\n"
               "which may be a pipe. The command 'help' lists them.",
    .example = "macro32 debug phonebook.mar\n"
               "printf 'break 40\\ngo\\nexamine infab\\n' | macro32 debug copy.mar",
    .options =
        (const Option[]){{"commands", "FILE", "take commands from this file first", 'x'},
                         {"sources", "FOLDER", "where the sources of objects and images are"},
                         RUN_OPTIONS,
                         {0}},
    .fewest_operands = 1,
    .takes_program_arguments = true,
    .run = run,
};
