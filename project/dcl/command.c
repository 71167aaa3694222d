#include "project/dcl/command.h"

const Entity *dcl_next_parameter(const DclCommand *command)
{
    const Entity *parameter = command->parameters->first;
    for (unsigned i = 0; parameter && i < command->parameter_count; i++)
        parameter = parameter->next;
    return parameter;
}

bool dcl_lacks_parameter(const DclCommand *command)
{
    const Entity *parameter = dcl_next_parameter(command);
    while (parameter && !parameter->is_required)
        parameter = parameter->next;
    return parameter;
}

Text dcl_copy_upper(DclCommand *command, Text text)
{
    return text_copy_upper(text, arena_allocate(&command->arena, text.length + 1));
}

GivenValue *dcl_add_value(DclCommand *command, Given *given, Text text)
{
    GivenValue *value = ARENA_NEW(&command->arena, GivenValue);
    value->text = text;
    if (given->last_value && !given->last_value->separator)
        given->last_value->separator = ',';
    *(given->last_value ? &given->last_value->next : &given->values) = value;
    return given->last_value = value;
}

void dcl_command_free(DclCommand *command)
{
    arena_free(&command->arena);
    *command = (DclCommand){0};
}
