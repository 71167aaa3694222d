/* Reads the signatures of routines. */
#include "runtime/core/routine.h"

/* Reads the word at *cursor. A parameter that follows an optional one stays optional. */
static bool next_parameter(const char **cursor, Parameter *parameter)
{
    const char *at = *cursor + strspn(*cursor, " ]");
    if (!*at)
        return false;
    if (*at == '[') {
        parameter->is_optional = true;
        at++;
    }
    parameter->name = (Text){at, strcspn(at, ": ].")};
    at += parameter->name.length;
    at += *at == ':';
    parameter->is_output = *at == '>';
    at += parameter->is_output;
    parameter->kind = (Text){at, strcspn(at, " ].")};
    at += parameter->kind.length;
    size_t tail = strspn(at, " ].");
    parameter->repeats = memchr(at, '.', tail) != NULL;
    *cursor = at + tail;
    return true;
}

bool routine_parameter(const Routine *routine, unsigned position, Parameter *parameter)
{
    const char *cursor = routine->signature ? routine->signature : "";
    *parameter = (Parameter){0};
    for (unsigned i = 0; i < position; i++)
        if (!next_parameter(&cursor, parameter))
            return parameter->repeats;
    return position > 0;
}

unsigned routine_fewest_arguments(const Routine *routine)
{
    if (routine->linkage != LINKAGE_CALL || !routine->signature)
        return 0;
    const char *cursor = routine->signature;
    Parameter parameter = {0};
    unsigned count = 0;
    while (next_parameter(&cursor, &parameter) && !parameter.is_optional)
        count++;
    return count;
}
