/* After a hyphen, DEC's assembler skips empty lines and comments that start in the first column. A
 * line of blanks, with or without a comment, is the continuation, and so ends the statement. Where
 * that would only lead to an error, because what follows is no statement, the blanks are skipped
 * too. */
#include "macros/joining.h"

#include "macros/announce.h"
#include "macros/functions.h"
#include "macros/input.h"
#include "macros/sites.h"

/* DEC's librarian strips comments and trailing blanks, so in a macro from a library a line that has
 * nothing else is empty. One that is blank only because its actuals are, is not. */
static bool is_stripped(const Frame *frame)
{
    if (frame->kind != FRAME_EXPANSION || !frame->macro->is_from_library)
        return frame->kind == FRAME_LIBRARY;
    const Piece *first = &frame->macro->pieces.items[frame->line_piece];
    return !first->formal || memchr(frame->macro->body.data + first->start, ';', first->length);
}

/* Whether the current line, which has no statement, is passed over after a hyphen. */
static bool is_skipped(const Frame *frame)
{
    Text line = frame->statement;
    while (line.length && (line.start[0] == '\f' || line.start[0] == '\0'))
        line = text_slice(line, 1, SIZE_MAX);
    return !line.length || line.start[0] == ';' || is_stripped(frame);
}

static bool is_known_operator(const MacroProcessor *processor, Text word)
{
    const Identifier *name = identifiers_enter(processor->setup.identifiers, word);
    return name->macro || name->macro_directive ||
           name->operator|| macro_libraries_have(processor->setup.libraries, name->text);
}

static bool peek_statement(MacroProcessor *processor, Cursor *statement)
{
    Lookahead ahead = input_look_ahead(processor);
    for (Text line; input_peek_line(processor, &ahead, &line);) {
        *statement = cursor_over(line);
        if (!cursor_at_end(statement))
            return true;
    }
    return false;
}

/* Whether the line of blanks that has just been read ends the statement. After a macro call,
 * NAME=VALUE may be a keyword argument or an assignment. */
static bool blanks_end_statement(MacroProcessor *processor, OperandSyntax syntax)
{
    const MacroClient *client = &processor->setup.client;
    Cursor next;
    if (!peek_statement(processor, &next))
        return true;
    Head head = statement_next_head(&next);
    if (head.kind == HEAD_OPERATOR)
        return head.word.length && is_known_operator(processor, head.word);
    if (head.kind == HEAD_LABEL || syntax != SYNTAX_ARGUMENTS)
        return true;
    if (!client->has_value(client->context, next))
        return false;
    reports_add(processor->setup.reports, SEVERITY_WARNING, macro_processor_last_line(processor),
                "ENDOFSTMT",
                "this line ends the continued statement, so %.*s= is an assignment and not a "
                "keyword argument",
                TEXT_ARGS(head.word));
    return true;
}

/* False if the statement has no further line. Inside angle brackets it cannot end. */
static bool read_continuation(MacroProcessor *processor, OperandSyntax syntax, LineKind kind,
                              bool may_end)
{
    Frame *frame = processor->frame;
    while (input_next_part(processor)) {
        ARRAY_LAST(&frame->parts)->offset = (uint32_t)frame->joined.length;
        if (frame->has_percent_sign)
            functions_apply(processor);
        announce_line(processor, kind);
        Cursor line = cursor_over(frame->statement);
        if (!cursor_at_end(&line))
            return true;
        bool ends = false;
        if (may_end && !is_skipped(frame)) {
            ends = blanks_end_statement(processor, syntax);
            may_end = false;
        }
        frame->parts.count--;
        if (ends)
            return false;
    }
    return false;
}

bool joining_continue(MacroProcessor *processor, Cursor operands, OperandSyntax syntax,
                      LineKind kind)
{
    unsigned depth = 0;
    const char *hyphen = continuation_find(operands, syntax, &depth);
    if (!hyphen)
        return false;

    Frame *frame = processor->frame;
    frame->joined.length = 0;
    for (;;) {
        Text text = frame->statement;
        buffer_append(&frame->joined, text.start,
                      hyphen ? (size_t)(hyphen - text.start) : text.length);
        if (!hyphen || frame->joined.length > LIMIT_STATEMENT_LENGTH ||
            !read_continuation(processor, syntax, kind, !depth))
            break;
        hyphen = continuation_find(cursor_over(frame->statement), syntax, &depth);
    }
    frame->statement = buffer_text(&frame->joined);
    return input_allows_length(processor, frame->statement.length);
}
