/* macro32 dump */
#include "dump/dump.h"

#include "cli/commands.h"
#include "cli/output.h"
#include "cli/program.h"
#include "vax/object/library.h"
#include "vax/object/reader.h"

/* Which halves of the dump are wanted. */
typedef struct {
    Invocation *invocation;
    bool wants_structure, wants_code;
    Buffer out;
} Dump;

/* The code is that of the module linked alone, with every other module's symbols left as names. */
static bool dump_module(Dump *dump, const char *path, Text module)
{
    if (dump->out.length)
        buffer_append_byte(&dump->out, '\n');
    if (dump->wants_structure)
        dump_records(module, &dump->out);
    if (!dump->wants_code)
        return true;
    Image image;
    LinkerOptions options = {&(LinkerInput){path, module}, 1, .undefined = UNDEFINED_IS_EXPECTED};
    bool is_linked = linker_run(&options, &dump->invocation->diagnostics, &image, NULL);
    dump_contents(&image, true, &dump->out);
    image_free(&image);
    return is_linked;
}

/* If a module is damaged, the records before the damage are still shown. */
static bool dump_objects(Dump *dump, const char *path, Text bytes)
{
    ObjectReader reader = {bytes};
    size_t sound = 0;
    bool is_right = true;
    for (ObjectModule module; object_next_module(&reader, &module); sound = reader.position)
        is_right &= dump_module(dump, path, module.bytes);
    if (!reader.mistake)
        return is_right;
    if (dump->wants_structure)
        dump_records(text_slice(bytes, sound, SIZE_MAX), &dump->out);
    return diagnostics_fail(&dump->invocation->diagnostics, path, "record %u is damaged: %s",
                            reader.record_number, reader.mistake);
}

static bool dump_library(Dump *dump, const InputFile *input)
{
    Library library;
    const char *mistake = library_read(buffer_text(&input->bytes), &library);
    if (!mistake && library.kind != LIBRARY_OBJECT)
        mistake = "it holds text, which 'macro32 lib extract' shows";
    bool is_right = !mistake || diagnostics_fail(&dump->invocation->diagnostics, input->path,
                                                 "cannot dump this library: %s", mistake);
    for (size_t i = 0; !mistake && i < library.modules.count; i++)
        is_right &= dump_objects(dump, input->path, library.modules.items[i].contents);
    library_free(&library);
    return is_right;
}

static bool dump_image(Dump *dump, const InputFile *input)
{
    Image image;
    bool is_read = program_read_image(dump->invocation, input, &image);
    if (is_read && dump->wants_structure)
        dump_tables(&image, &dump->out);
    if (is_read && dump->wants_code)
        dump_contents(&image, false, &dump->out);
    image_free(&image);
    return is_read;
}

static bool dump_file(Dump *dump, const InputFile *input)
{
    switch (input->kind) {
    case INPUT_OBJECT:
        return dump_objects(dump, input->path, buffer_text(&input->bytes));
    case INPUT_LIBRARY:
        return dump_library(dump, input);
    case INPUT_IMAGE:
        return dump_image(dump, input);
    default:
        return diagnostics_fail(&dump->invocation->diagnostics, input->path,
                                "this is not an object, an object library or an image");
    }
}

static ExitStatus run(Invocation *invocation)
{
    bool structure = command_option(invocation, "structure");
    bool code = command_option(invocation, "code");
    Dump dump = {invocation, structure || !code, code || !structure};
    InputFile input;
    PathList read = {0};
    bool is_right = input_file_read(invocation, invocation->operands.items[0], &input, &read) &&
                    dump_file(&dump, &input);
    is_right &= output_print(invocation, buffer_text(&dump.out));
    buffer_free(&dump.out);
    input_file_free(&input);
    ARRAY_FREE_WITH_ITEMS(&read);
    return is_right ? CLI_SUCCESS : CLI_FAILURE;
}

static const Option options[] = {
    {"structure", NULL, "show only an object's records, or an image's tables"},
    {"code", NULL, "show only the code and data, disassembled"},
    {0},
};

const Command command_dump = {
    .name = "dump",
    .operands = "FILE",
    .summary = "Decode and disassemble an object, an object library or an image",
    .example = "macro32 dump hello.obj\n"
               "macro32 dump --code hello.exe",
    .options = options,
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run,
};
