#include "macros/announce.h"

#include "macros/working.h"

enum {
    OPERATOR_COLUMN = 8,
    COMMENT_COLUMN = 48,
};

/* Appends the line with its comment put back in its column, from which substitution has moved it.
 * A string directive is left alone, since its semicolon may be part of the string. */
static void append_aligned(const MacroProcessor *processor, Buffer *out, Text line)
{
    Cursor cursor = cursor_over(line);
    const Identifier *name =
        identifiers_find(processor->setup.identifiers, statement_operator(&cursor));
    const char *comment = memmem(line.start, line.length, " ; ", strlen(" ; "));
    if (comment && !(name && name->syntax == SYNTAX_STRINGS)) {
        Text code = text_trim(cursor_rest((Cursor){line.start, comment}));
        buffer_append(out, line.start, (size_t)(code.start + code.length - line.start));
        buffer_fill(out, ' ', out->length < COMMENT_COLUMN ? COMMENT_COLUMN - out->length : 1);
        line = text_slice(line, (size_t)(comment + 1 - line.start), SIZE_MAX);
    }
    buffer_append_text(out, line);
}

static void announce_system_line(MacroProcessor *processor, MacroLine line, size_t indent)
{
    const MacroClient *client = &processor->setup.client;
    if (working_is_line(processor, line.text, line.kind)) {
        line.kind = LINE_WORKING;
    } else {
        Buffer *tidy = &processor->scratch;
        tidy->length = 0;
        buffer_fill(tidy, ' ', indent);
        append_aligned(processor, tidy, line.text);
        line.text = buffer_text(tidy);
    }
    client->line(client->context, &line);
}

void announce_line(MacroProcessor *processor, LineKind kind)
{
    const MacroClient *client = &processor->setup.client;
    const Frame *frame = processor->frame;
    if (!client->line || frame->kind == FRAME_LIBRARY)
        return;
    MacroLine line = {frame->statement, kind, processor->serial,
                      .is_expanded = frame->kind == FRAME_EXPANSION,
                      .is_continuation = frame->parts.count > 1};
    if (frame->is_system)
        announce_system_line(processor, line, 0);
    else
        client->line(client->context, &line);
}

void announce_conditional_statement(MacroProcessor *processor, Text statement, LineKind kind)
{
    if (processor->setup.client.line && processor->frame->is_system && kind == LINE_STATEMENT)
        announce_system_line(processor,
                             (MacroLine){text_trim(statement), LINE_STATEMENT, processor->serial,
                                         .is_expanded = true},
                             OPERATOR_COLUMN);
}
