/* macro32 link */
#include "cli/commands.h"
#include "cli/interface_file.h"
#include "cli/output.h"
#include "cli/program.h"
#include "host/object/object.h"
#include "vax/object/image_file.h"

static bool is_message_file(const Image *image)
{
    bool has_only_messages = image->parts.count;
    ARRAY_FOR_EACH (part, &image->parts)
        has_only_messages &= text_starts_with_ignoring_case(part->psect, TEXT("MSG$"));
    return has_only_messages;
}

static void warn_if_useless(Invocation *invocation, const Image *image)
{
    if (is_message_file(image))
        return;
    if (image->is_shareable && !image->universals.count)
        diagnostics_report(&invocation->diagnostics, SEVERITY_WARNING, (Place){0}, NULL,
                           "other images can use nothing in this one; name its symbols with "
                           ".TRANSFER, or with UNIVERSAL in an options file");
    if (!image->transfer && !image->is_shareable)
        diagnostics_report(&invocation->diagnostics, SEVERITY_WARNING, (Place){0}, "USRTFR",
                           "the image cannot run, since no module names where it starts, as "
                           ".END START does");
}

static bool is_device(const char *path)
{
    return strcmp(path, "-") == 0 || strncmp(path, "/dev/", strlen("/dev/")) == 0;
}

/* The map goes beside the image, unless that goes to something like /dev/null. */
static char *map_path(const char *chosen, const char *image_path, const Image *image)
{
    if (*chosen)
        return memory_copy_string(chosen);
    if (is_device(image_path))
        return memory_format("%s.map", image->name.start);
    return output_with_type(image_path, ".map");
}

/* The map goes first, so that a failure to write it leaves no new image. */
static bool write_outputs(Invocation *invocation, const Image *image, Text bytes, Text map,
                          const PathList *read)
{
    const char *output = command_option(invocation, "output");
    const char *chosen_map = command_option(invocation, "map");
    const char *type = command_option(invocation, "host") ? "o" : "exe";
    char *path =
        output ? memory_copy_string(output) : memory_format("%s.%s", image->name.start, type);
    char *map_file = chosen_map ? map_path(chosen_map, path, image) : NULL;

    bool is_written;
    if (map_file && strcmp(map_file, path) == 0)
        is_written = diagnostics_fail(&invocation->diagnostics, path,
                                      "the image and the map cannot share a file");
    else
        is_written =
            (!map_file || output_write(invocation, map_file, map, read->items, read->count)) &&
            output_write(invocation, path, bytes, read->items, read->count);
    free(map_file);
    free(path);
    return is_written;
}

static LinkTarget target_of(const Invocation *invocation)
{
    const char *format = command_option(invocation, "format");
    if (command_option(invocation, "shareable"))
        return TARGET_SHAREABLE_IMAGE;
    return format && strcmp(format, "vms") == 0 ? TARGET_VMS_IMAGE : TARGET_OWN_IMAGE;
}

/* As on VMS, an image in its format has the name of its file. */
static bool link_image(Invocation *invocation, Image *image, Buffer *bytes, Buffer *map,
                       PathList *read)
{
    LinkerOptions wanted = {.target = target_of(invocation)};
    const char *output = command_option(invocation, "output");
    Arena arena = {0};
    if (output && wanted.target != TARGET_OWN_IMAGE && !is_device(output))
        wanted.name = image_name_of_file(output, &arena);
    bool is_linked = program_link(invocation, wanted, image, map, read);
    arena_free(&arena);
    if (!is_linked)
        return false;
    warn_if_useless(invocation, image);
    const char *mistake = image_write(image, bytes);
    return !mistake || diagnostics_fail(&invocation->diagnostics, NULL,
                                        "cannot write the image in VMS's format: %s", mistake);
}

static bool link_for_host(Invocation *invocation, Image *image, Buffer *bytes, Buffer *map,
                          PathList *read)
{
    Interface interface;
    bool is_right =
        interface_file_read(invocation, command_option(invocation, "host"), &interface, read);
    Relocation relocation = host_object_wants(&interface);
    is_right =
        is_right &&
        program_link(invocation, (LinkerOptions){.relocation = &relocation}, image, map, read) &&
        host_object_write(&interface, image, &relocation, &invocation->diagnostics, bytes);
    relocation_free(&relocation);
    interface_free(&interface);
    return is_right;
}

static ExitStatus run(Invocation *invocation)
{
    bool is_for_host = command_option(invocation, "host");
    if (!is_for_host && !invocation->operands.count)
        return command_lacks_operands(invocation);
    const char *format = command_option(invocation, "format");
    if (format && strcmp(format, "vms") != 0 && strcmp(format, "macro32") != 0)
        return command_wrong_usage(invocation, "--format takes macro32 or vms, not '%s'", format);
    if (format && strcmp(format, "vms") != 0 && target_of(invocation) == TARGET_SHAREABLE_IMAGE)
        return command_wrong_usage(invocation, "a shareable image is always in VMS's format");
    if (is_for_host && target_of(invocation) != TARGET_OWN_IMAGE)
        return command_wrong_usage(invocation, "--host makes an object for Linux, not a VMS image");
    Image image = {0};
    Buffer bytes = {0}, map = {0};
    PathList read = {0};
    bool is_right =
        (is_for_host ? link_for_host : link_image)(
            invocation, &image, &bytes, command_option(invocation, "map") ? &map : NULL, &read) &&
        write_outputs(invocation, &image, buffer_text(&bytes), buffer_text(&map), &read);
    ARRAY_FREE_WITH_ITEMS(&read);
    buffer_free(&bytes);
    buffer_free(&map);
    image_free(&image);
    return is_right ? CLI_SUCCESS : CLI_FAILURE;
}

static const Option options[] = {
    {"output", "FILE", "write the image here, not to NAME.exe", 'o'},
    {"map", "FILE", "write a map, by default NAME.map; - is standard output",
     .value_is_optional = true},
    {"format", "NAME", "macro32, the default, or vms for an image in VAX/VMS's own format"},
    {"shareable", NULL, "write a shareable image, in VMS's format"},
    {"host", "FILE", "write NAME.o for C or Fortran, with this interface"},
    PROGRAM_OPTIONS,
    ASSEMBLE_DEFINE_OPTION,
    {0},
};

const Command command_link = {
    .name = "link",
    .operands = "FILE...",
    .summary = "Link objects and libraries into an image",
    .details = "Each FILE is an object, an object library, a source (.MAR, .MSG, .CLD), an\n"
               "options file (.OPT, or FILE/OPTIONS) or a shareable image. A library gives only\n"
               "the modules that are needed, wherever it stands among the files. The image is\n"
               "named after the first FILE, and 'macro32 run' runs it.",
    .example = "macro32 link main.obj parse.obj utilities.olb -o main.exe --map\n"
               "macro32 link --shareable sums.mar sums.opt\n"
               "macro32 link --host calc.def calc.mar more.obj -o calc.o",
    .options = options,
    .run = run,
};
