#include "cli/program.h"

#include "cli/dcl_spelling.h"
#include "cli/file_type.h"
#include "cli/listed_files.h"
#include "cli/output.h"
#include "cli/vms_modules.h"
#include "project/commands/verb.h"
#include "runtime/routines.h"
#include "vax/object/image_file.h"
#include "vax/object/image_placing.h"

static bool has_routine(Text name)
{
    return routine_find(name);
}

static void suggest_routine(Suggestion *suggestion)
{
    const RoutineFamily *family;
    for (size_t number = 0; (family = routine_family(number)); number++)
        for (size_t i = 0; i < family->count; i++)
            suggest_consider(suggestion, text_of(family->routines[i].name));
}

typedef struct {
    Invocation *invocation;
    VmsModules modules;
} Surroundings;

static char *find_file(void *context, Text name, Text type)
{
    return input_file_find(((Surroundings *)context)->invocation, name, type);
}

static const LinkerInput *find_standard_module(void *context, Text symbol)
{
    Surroundings *surroundings = context;
    return vms_modules_take(&surroundings->modules, symbol, &surroundings->invocation->diagnostics);
}

/* Goes on after a mistake, so that one run shows those of every source. */
static bool open_operands(Invocation *invocation, InputList *inputs, PathList *read)
{
    if (!dcl_spelling_check(invocation))
        return false;
    bool is_right = true;
    ARRAY_FOR_EACH (operand, &invocation->operands) {
        InputFile *input = ARRAY_PUSH(inputs, (InputFile){0});
        is_right &= input_file_build(invocation, *operand, input, read);
    }
    return is_right;
}

/* Reads each options file into the plan, and adds the files that it names. */
static bool follow_options(Invocation *invocation, InputList *inputs, LinkPlan *plan,
                           PathList *read)
{
    ListedFiles listed = {0};
    bool is_right = true;
    ARRAY_FOR_EACH (input, inputs)
        if (input->kind == INPUT_OPTIONS)
            is_right &= options_read(input->path, buffer_text(&input->bytes),
                                     &invocation->diagnostics, plan, &listed);
    if (is_right) {
        ARRAY_FOR_EACH (shareable, &plan->shareables)
            is_right &= listed_files_add_shareable(invocation, shareable, inputs, read);
        ARRAY_FOR_EACH (file, &listed)
            is_right &= listed_files_add(invocation, file, inputs, read);
    }
    ARRAY_FREE(&listed);
    return is_right;
}

static bool choose_verb(Invocation *invocation, Image *image)
{
    const char *verb = command_option(invocation, "verb");
    return !verb || verb_choose(image, text_of(verb), &invocation->diagnostics);
}

/* `options` has what the subcommand wants; the rest is filled in here. */
static bool link_inputs(Invocation *invocation, InputList *inputs, LinkerOptions options,
                        Image *image, Buffer *map, PathList *read)
{
    char *name = output_default_path(inputs->count ? inputs->items[0].path : read->items[0], "");
    Surroundings surroundings = {invocation};
    options.name = options.name.length ? options.name : text_of(name);
    options.host =
        (LinkerHost){has_routine, suggest_routine, find_file, find_standard_module, &surroundings};
    if (command_option(invocation, "allow-undefined"))
        options.undefined = UNDEFINED_IS_WARNING;
    bool is_right = follow_options(invocation, inputs, &options.plan, read);
    ARRAY(LinkerInput) files = {0};
    ARRAY_FOR_EACH (input, inputs)
        if (input->kind != INPUT_OPTIONS)
            ARRAY_PUSH(&files, (LinkerInput){input->path, buffer_text(&input->bytes),
                                             input->sources, input->use});
    options.inputs = files.items;
    options.input_count = files.count;
    is_right = is_right && linker_run(&options, &invocation->diagnostics, image, map);
    if (is_right)
        verb_mark_tables(image);
    plan_free(&options.plan);
    vms_modules_free(&surroundings.modules);
    free(name);
    ARRAY_FREE(&files);
    return is_right;
}

bool program_read_image(Invocation *invocation, const InputFile *input, Image *image)
{
    const char *mistake = image_read(buffer_text(&input->bytes), image);
    return !mistake || diagnostics_fail(&invocation->diagnostics, input->path,
                                        "cannot read this image: %s", mistake);
}

static void free_inputs(InputList *inputs)
{
    ARRAY_FOR_EACH (input, inputs)
        input_file_free(input);
    ARRAY_FREE(inputs);
}

/* A command definition is linked by itself, and placed after the image. */
static bool add_commands(Invocation *invocation, const InputFile *input, Image *image,
                         PathList *read)
{
    InputList alone = {0};
    ARRAY_PUSH(&alone, *input);
    LinkerOptions options = {.undefined = UNDEFINED_IS_EXPECTED, .plan.base = image_end(image)};
    Image commands = {0};
    bool is_right = link_inputs(invocation, &alone, options, &commands, NULL, read);
    image_append(image, &commands);
    image_free(&commands);
    ARRAY_FREE(&alone);
    return is_right;
}

static bool add_shareable(Invocation *invocation, const InputFile *input, Image *image)
{
    Image other;
    bool is_right = program_read_image(invocation, input, &other) &&
                    (other.is_shareable ||
                     diagnostics_fail(&invocation->diagnostics, input->path,
                                      "this is a second program; only shareable images and .CLD "
                                      "files may follow the first, and its arguments follow --"));
    image_free(&other);
    ARRAY_PUSH(&image->shareable_paths, arena_copy_text(&image->arena, text_of(input->path)).start);
    return is_right;
}

static bool has_own_verb(const Image *image)
{
    Buffer rivals = {0};
    bool has_verb = verb_of_image(image, &rivals).table || rivals.length;
    buffer_free(&rivals);
    return has_verb;
}

/* The first input is a program's image. The others are shareable images and command definitions. */
static bool take_companions(Invocation *invocation, const InputList *inputs, Image *image,
                            PathList *read)
{
    const bool has_verb = inputs->count > 1 && has_own_verb(image);
    bool is_right = true;
    for (size_t i = 1; i < inputs->count && is_right; i++) {
        const InputFile *input = &inputs->items[i];
        if (input->kind == INPUT_IMAGE)
            is_right = add_shareable(invocation, input, image);
        else if (file_type_of(input->path) != FILE_COMMANDS)
            is_right = diagnostics_fail(&invocation->diagnostics, inputs->items[0].path,
                                        "this is an image, which cannot be linked again; only "
                                        "shareable images and .CLD files may follow it");
        else if (has_verb)
            is_right = diagnostics_fail(&invocation->diagnostics, input->path,
                                        "the image has its command definition linked in; leave "
                                        "this file out, or link the image again");
        else
            is_right = add_commands(invocation, input, image, read);
    }
    return is_right;
}

static bool load_inputs(Invocation *invocation, InputList *inputs, Image *image, PathList *read)
{
    if (inputs->items[0].kind == INPUT_IMAGE) {
        if (!program_read_image(invocation, &inputs->items[0], image))
            return false;
        if (!image->is_shareable || inputs->count == 1)
            return take_companions(invocation, inputs, image, read);
        image_free(image);
    }
    return link_inputs(invocation, inputs, (LinkerOptions){0}, image, NULL, read);
}

bool program_load(Invocation *invocation, Image *image)
{
    *image = (Image){0};
    InputList inputs = {0};
    PathList read = {0};
    char *linked = invocation->operands.count == 1
                       ? input_file_find_image(invocation, invocation->operands.items[0])
                       : NULL;
    bool is_right =
        linked ? input_file_build(invocation, linked, ARRAY_PUSH(&inputs, (InputFile){0}), &read)
               : open_operands(invocation, &inputs, &read);
    is_right = is_right && load_inputs(invocation, &inputs, image, &read);
    free_inputs(&inputs);
    ARRAY_FREE_WITH_ITEMS(&read);
    free(linked);
    return is_right && choose_verb(invocation, image);
}

bool program_link(Invocation *invocation, LinkerOptions wanted, Image *image, Buffer *map,
                  PathList *read)
{
    *image = (Image){0};
    InputList inputs = {0};
    bool is_right = open_operands(invocation, &inputs, read) &&
                    link_inputs(invocation, &inputs, wanted, image, map, read);
    free_inputs(&inputs);
    return is_right && choose_verb(invocation, image);
}
