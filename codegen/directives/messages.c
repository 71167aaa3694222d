#include "codegen/directives/messages.h"

#include <inttypes.h>

#include "codegen/listing/record.h"
#include "codegen/passes/expressions.h"
#include "codegen/passes/parse.h"
#include "macros/sites.h"

/* The value comes first unless it is zero. If it is not yet known, pass 2 puts it in. */
static void compose_value(Assembly *assembly, Cursor *operands, Buffer *message)
{
    const Parser *parser = &assembly->parser;
    if (!parse_field(assembly, PARSE_EXPRESSION, *operands))
        return;
    operands->at = assembly_at(assembly, parser->stop);
    Value value = expression_evaluate(assembly, parser->data.items[0].value);
    if (!assembly_expect_end(assembly, *operands))
        return;
    if (value.kind == VALUE_UNDEFINED) {
        ARRAY_PUSH(&assembly->late_messages,
                   (LateMessage){assembly->reports.list.count, (uint32_t)assembly->steps.count,
                                 (uint16_t)assembly->pending.count});
        expression_keep_steps(assembly);
    } else if (value.number) {
        buffer_format(message, "%" PRId32 " ", (int32_t)value.number);
    }
}

/* Sources for Alpha give a quoted string in place of the value. */
static void compose_message(Assembly *assembly, Cursor operands, Buffer *message)
{
    Text quoted;
    if (cursor_peek(&operands) == '"' && cursor_delimited(&operands, &quoted))
        buffer_format(message, "%.*s ", TEXT_ARGS(quoted));
    else if (!cursor_at_end(&operands))
        compose_value(assembly, &operands, message);

    /* A macro for a library ends its message with a semicolon, or DEC's librarian would strip it as
     * a comment. That semicolon is not shown. */
    if (cursor_at_end(&operands)) {
        Text comment = text_trim(text_slice(cursor_rest(operands), 1, SIZE_MAX));
        comment.length -= text_ends_with_ignoring_case(comment, TEXT(";"));
        buffer_append_text(message, comment);
    }
}

/* A system macro's message may quote an argument that was continued over several lines. */
static void squeeze_blanks(Buffer *message)
{
    size_t length = 0;
    for (size_t i = 0; i < message->length; i++)
        if (!length || message->data[i] != ' ' || message->data[length - 1] != ' ')
            message->data[length++] = message->data[i];
    message->length = length;
}

static void display_message(Assembly *assembly, const Operator *self, Cursor operands)
{
    static const char *const idents[] = {
        [SEVERITY_INFO] = NULL, [SEVERITY_WARNING] = "GENWRN", [SEVERITY_ERROR] = "GENERR"};
    Buffer message = {0};
    size_t late_count = assembly->late_messages.count;
    compose_message(assembly, operands, &message);
    if (macro_processor_is_in_system_macro(assembly->macros))
        squeeze_blanks(&message);
    Text text = text_trim(buffer_text(&message));
    if (assembly->late_messages.count > late_count)
        ARRAY_LAST(&assembly->late_messages)->has_text = text.length;
    reports_add(&assembly->reports, (Severity)self->variant,
                macro_processor_site(assembly->macros, NULL), idents[self->variant], "%.*s",
                TEXT_ARGS(text.length ? text : text_of(self->name)));
    buffer_free(&message);
    if (self->variant != SEVERITY_INFO)
        listing_hide_line(assembly);
}

const Operator message_directives[] = {
    {".PRINT", display_message, SEVERITY_INFO},
    {".WARN", display_message, SEVERITY_WARNING},
    {".ERROR", display_message, SEVERITY_ERROR},
    {0},
};
