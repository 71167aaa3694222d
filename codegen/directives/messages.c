#include "codegen/directives/messages.h"

#include <inttypes.h>

#include "codegen/listing/record.h"
#include "codegen/passes/expressions.h"
#include "macros/sites.h"

/* The value comes first unless it is zero. Alpha sources give a quoted string in its place. */
static void compose_message(Assembly *assembly, Cursor operands, Buffer *message)
{
    Text quoted;
    Value value;
    if (cursor_peek(&operands) == '"' && cursor_delimited(&operands, &quoted))
        buffer_format(message, "%.*s ", TEXT_ARGS(quoted));
    else if (!cursor_at_end(&operands) &&
             expression_read(assembly, &operands, NEED_DEFINED, &value) &&
             assembly_expect_end(assembly, operands) && value.number)
        buffer_format(message, "%" PRId32 " ", (int32_t)value.number);

    /* In a library, a second semicolon keeps the comment from being stripped. */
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
    compose_message(assembly, operands, &message);
    if (macro_processor_is_in_system_macro(assembly->macros))
        squeeze_blanks(&message);
    Text text = text_trim(buffer_text(&message));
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
