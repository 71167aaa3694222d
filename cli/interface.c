/* macro32 interface draft, and macro32 interface header */
#include "cli/commands.h"
#include "cli/interface_file.h"
#include "cli/output.h"
#include "cli/program.h"
#include "host/writing/c_header.h"
#include "host/writing/draft.h"

static ExitStatus finish(Invocation *invocation, bool is_right, Buffer *text, PathList *read)
{
    const char *output = command_option(invocation, "output");
    is_right = is_right && output_write(invocation, output ? output : "-", buffer_text(text),
                                        read->items, read->count);
    ARRAY_FREE_WITH_ITEMS(read);
    buffer_free(text);
    return is_right ? CLI_SUCCESS : CLI_FAILURE;
}

static ExitStatus run_draft(Invocation *invocation)
{
    Image image;
    Buffer text = {0};
    PathList read = {0};
    Relocation relocation = {.imports_all = true};
    bool is_right =
        program_link(invocation, (LinkerOptions){.relocation = &relocation}, &image, NULL, &read);
    if (is_right && !image.modules.count)
        is_right = diagnostics_fail(&invocation->diagnostics, NULL,
                                    "there is nothing to describe: name sources or objects, which "
                                    "'macro32 lib extract' takes from a library");
    if (is_right)
        draft_write(&image, &relocation, &text);
    relocation_free(&relocation);
    image_free(&image);
    return finish(invocation, is_right, &text, &read);
}

static ExitStatus run_header(Invocation *invocation)
{
    Interface interface;
    Buffer text = {0};
    PathList read = {0};
    bool is_right =
        interface_file_read(invocation, invocation->operands.items[0], &interface, &read) &&
        c_header_write(&interface, &invocation->diagnostics, &text);
    interface_free(&interface);
    return finish(invocation, is_right, &text, &read);
}

#define OUTPUT_OPTION                                                                              \
    {                                                                                              \
        "output", "FILE", "write here, not to standard output", 'o'                                \
    }

static const Command draft = {
    .name = "interface draft",
    .operands = "FILE...",
    .summary = "Draft an interface file from sources or objects",
    .details = "The kinds of the arguments are guessed from the code, so check them.",
    .example = "macro32 interface draft calc.mar more.obj -o calc.def",
    .options = (const Option[]){OUTPUT_OPTION,
                                ASSEMBLE_LIBRARY_OPTION,
                                ASSEMBLE_SYMBOL_OPTION,
                                ASSEMBLE_DEFINE_OPTION,
                                {0}},
    .fewest_operands = 1,
    .run = run_draft,
};

static const Command header = {
    .name = "interface header",
    .operands = "FILE",
    .summary = "Write the C header for an interface file",
    .example = "macro32 interface header calc.def -o calc.h",
    .options = (const Option[]){OUTPUT_OPTION, {0}},
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run_header,
};

const Command command_interface = {
    .name = "interface",
    .operands = "COMMAND ...",
    .summary = "Describe MACRO-32 routines for C and Fortran",
    .details = "'macro32 link --host' takes the interface file.",
    .example = "macro32 interface draft calc.mar -o calc.def\n"
               "macro32 interface header calc.def -o calc.h",
    .subcommands = (const Command *const[]){&draft, &header, NULL},
};
