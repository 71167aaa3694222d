#include "cli/program.h"

#include "cli/dcl_spelling.h"
#include "cli/listed_files.h"
#include "cli/output.h"
#include "project/commands/verb.h"
#include "runtime/routines.h"
#include "vax/object/image_file.h"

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

static char *find_file(void *invocation, Text name, Text type)
{
    return input_file_find(invocation, name, type);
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
        listed_files_check_shareables(invocation, plan);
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

static bool link_inputs(Invocation *invocation, InputList *inputs, Image *image, Buffer *map,
                        PathList *read, Relocation *relocation)
{
    char *name = output_default_path(inputs->count ? inputs->items[0].path : read->items[0], "");
    LinkerOptions options = {
        .name = text_of(name),
        .host = {has_routine, suggest_routine, find_file, invocation},
        .undefined = command_option(invocation, "allow-undefined") ? UNDEFINED_IS_WARNING
                                                                   : UNDEFINED_IS_ERROR,
        .relocation = relocation,
    };
    bool is_right = follow_options(invocation, inputs, &options.plan, read);
    ARRAY(LinkerInput) files = {0};
    ARRAY_FOR_EACH (input, inputs) {
        if (input->kind == INPUT_IMAGE)
            is_right = diagnostics_fail(&invocation->diagnostics, input->path,
                                        "this is an image, which cannot be linked again");
        else if (input->kind != INPUT_OPTIONS)
            ARRAY_PUSH(&files, (LinkerInput){input->path, buffer_text(&input->bytes),
                                             input->sources, input->use});
    }
    options.inputs = files.items;
    options.input_count = files.count;
    is_right = is_right && linker_run(&options, &invocation->diagnostics, image, map);
    if (is_right)
        verb_mark_tables(image);
    plan_free(&options.plan);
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
    if (is_right && inputs.count == 1 && inputs.items[0].kind == INPUT_IMAGE)
        is_right = program_read_image(invocation, &inputs.items[0], image);
    else if (is_right)
        is_right = link_inputs(invocation, &inputs, image, NULL, &read, NULL);
    free_inputs(&inputs);
    ARRAY_FREE_WITH_ITEMS(&read);
    free(linked);
    return is_right && choose_verb(invocation, image);
}

bool program_link(Invocation *invocation, Image *image, Buffer *map, PathList *read,
                  Relocation *relocation)
{
    *image = (Image){0};
    InputList inputs = {0};
    bool is_right = open_operands(invocation, &inputs, read) &&
                    link_inputs(invocation, &inputs, image, map, read, relocation);
    free_inputs(&inputs);
    return is_right && choose_verb(invocation, image);
}
