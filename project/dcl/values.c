#include "project/dcl/values.h"

#include "project/dcl/expression.h"
#include "project/dcl/line.h"
#include "project/dcl/times.h"
#include "vax/vms.h"

/* The characters that end a value outside quotes, brackets and parentheses. */
static const char *delimiters_of(const Entity *entity, bool is_in_list)
{
    bool is_parameter = entity->kind == ENTITY_PARAMETER;
    switch (entity->type) {
    case TYPE_EXPRESSION:
        return is_parameter || is_in_list ? ",)" : " /,)";
    case TYPE_DATETIME:
    case TYPE_DELTATIME:
        return " /,()=";
    case TYPE_ACL:
    case TYPE_PARENTHESIZED:
        return " /,+)";
    default:
        return is_parameter || entity->type == TYPE_FILE ? " /,+()=" : " /,+)";
    }
}

size_t dcl_value_length(const Entity *entity, Text text, bool is_in_list)
{
    if (entity->type == TYPE_REST_OF_LINE)
        return text.length;
    const char *delimiters = delimiters_of(entity, is_in_list);
    bool is_quoted = false, is_bracketed = false;
    size_t length = entity->type == TYPE_NUMBER && text.length && *text.start == '+';
    for (unsigned depth = 0; length < text.length; length++) {
        char c = text.start[length];
        is_quoted ^= c == '"';
        if (is_quoted)
            continue;
        if (!depth && strchr(delimiters, c) && !(is_bracketed && c == ','))
            break;
        if (c == '[' || c == ']' || (entity->type == TYPE_FILE && (c == '<' || c == '>')))
            is_bracketed = c == '[' || c == '<';
        depth += (c == '(') - (c == ')' && depth);
    }
    return length;
}

/* Outside quotes. */
static bool is_balanced(Text text, char opening, char closing)
{
    bool is_quoted = false;
    long depth = 0;
    for (size_t i = 0; i < text.length && depth >= 0; i++) {
        is_quoted ^= text.start[i] == '"';
        depth += is_quoted ? 0 : (text.start[i] == opening) - (text.start[i] == closing);
    }
    return !depth;
}

/* Quotes stay inside a file's name, where they hold a node's password. */
static VmsStatus convert_file(Text typed, Buffer *out)
{
    if (!is_balanced(typed, '[', ']') || !is_balanced(typed, '<', '>'))
        return CLI$_DIRECT;
    if (text_starts_with_ignoring_case(typed, TEXT("\"")))
        dcl_line_unquote(typed, out);
    else
        dcl_line_upper(typed, out);
    return SS$_NORMAL;
}

static VmsStatus convert_unquoted(const Entity *entity, Text typed, VmsTime now, Buffer *out)
{
    Buffer plain = {0};
    dcl_line_unquote(typed, &plain);
    Text text = buffer_text(&plain);
    VmsStatus status = SS$_NORMAL;
    if (entity->type == TYPE_NUMBER)
        status = dcl_number(text, out);
    else if (entity->type == TYPE_DATETIME)
        status = dcl_absolute_time(text, now, out) ? SS$_NORMAL : CLI$_IVATIME;
    else if (entity->type == TYPE_DELTATIME)
        status = dcl_delta_time(text, out) ? SS$_NORMAL : CLI$_IVDTIME;
    else
        buffer_append_text(out, text);
    buffer_free(&plain);
    return status;
}

VmsStatus dcl_value_convert(const Entity *entity, Text typed, VmsTime now, Buffer *out)
{
    if (entity->type != TYPE_REST_OF_LINE && !is_balanced(typed, '(', ')'))
        return CLI$_NOPAREN;
    switch (entity->type) {
    case TYPE_FILE:
        return convert_file(typed, out);
    case TYPE_EXPRESSION:
        return dcl_expression(typed, out);
    case TYPE_ACL:
    case TYPE_PARENTHESIZED:
        dcl_line_upper(typed, out);
        return text_starts_with_ignoring_case(typed, TEXT("(")) ? SS$_NORMAL : CLI$_NOPAREN;
    case TYPE_QUOTED_STRING:
    case TYPE_REST_OF_LINE:
        dcl_line_upper(typed, out);
        return SS$_NORMAL;
    default:
        return convert_unquoted(entity, typed, now, out);
    }
}

bool dcl_value_is_rewritten(const Entity *entity)
{
    return entity->type == TYPE_NUMBER || entity->type == TYPE_DATETIME ||
           entity->type == TYPE_DELTATIME;
}
