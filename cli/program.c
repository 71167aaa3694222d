#include "cli/program.h"

#include "cli/output.h"
#include "runtime/routines.h"
#include "vax/object/image_file.h"

typedef ARRAY(InputFile) InputList;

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
    bool is_right = true;
    ARRAY_FOR_EACH (operand, &invocation->operands) {
        InputFile *input = ARRAY_PUSH(inputs, (InputFile){0});
        is_right &= input_file_build(invocation, *operand, input, read);
    }
    return is_right;
}

static bool link_inputs(Invocation *invocation, const InputList *inputs, Image *image, Buffer *map)
{
    ARRAY_FOR_EACH (input, inputs)
        if (input->kind == INPUT_IMAGE)
            return diagnostics_fail(&invocation->diagnostics, input->path,
                                    "this is an image, which cannot be linked again");
    ARRAY(LinkerInput) files = {0};
    ARRAY_FOR_EACH (input, inputs)
        ARRAY_PUSH(&files, (LinkerInput){input->path, buffer_text(&input->bytes), input->sources});
    char *name = output_default_path(inputs->items[0].path, "");
    LinkerOptions options = {
        .inputs = files.items,
        .input_count = files.count,
        .name = text_of(name),
        .host = {has_routine, suggest_routine, find_file, invocation},
        .undefined = command_option(invocation, "allow-undefined") ? UNDEFINED_IS_WARNING
                                                                   : UNDEFINED_IS_ERROR,
    };
    bool is_right = linker_run(&options, &invocation->diagnostics, image, map);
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
        is_right = link_inputs(invocation, &inputs, image, NULL);
    free_inputs(&inputs);
    ARRAY_FREE_WITH_ITEMS(&read);
    free(linked);
    return is_right;
}

bool program_link(Invocation *invocation, Image *image, Buffer *map, PathList *read)
{
    *image = (Image){0};
    InputList inputs = {0};
    bool is_right =
        open_operands(invocation, &inputs, read) && link_inputs(invocation, &inputs, image, map);
    free_inputs(&inputs);
    return is_right;
}
