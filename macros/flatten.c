#include "macros/flatten.h"

#include <inttypes.h>

#include "macros/working.h"

/* Notes the line that has just been written from `start` on. */
static void end_line(MacroProcessor *processor, size_t start)
{
    Buffer *out = processor->setup.flattened;
    buffer_append_byte(out, '\n');
    FlatLine line = {.span = {(uint32_t)start, (uint32_t)(out->length - start)}};
    Text symbol = working_assigned_symbol(text_slice(buffer_text(out), start, SIZE_MAX));
    if (processor->frame->is_system && symbol.length)
        line.assigned = identifiers_enter(processor->setup.identifiers, symbol);
    line.is_kept = !line.assigned;
    ARRAY_PUSH(&processor->flat_lines, line);
    processor->memory += sizeof line;
}

static void write_line(MacroProcessor *processor, const char *indent, Text text)
{
    Buffer *out = processor->setup.flattened;
    size_t start = out->length;
    buffer_append_text(out, text_of(indent));
    buffer_append_text(out, text);
    end_line(processor, start);
}

void flatten_statement(MacroProcessor *processor, Text statement)
{
    const Frame *frame = processor->frame;
    if (!processor->setup.flattened || (frame->is_system && working_controls_listing(statement)))
        return;
    Cursor cursor = cursor_over(statement);
    if (frame->kind == FRAME_EXPANSION && cursor_at_end(&cursor) &&
        (frame->is_system || cursor.at == cursor.end))
        return;
    if (statement.start == frame->statement.start)
        write_line(processor, "", statement);
    else /* the statement of an .IIF */
        write_line(processor, "        ", text_trim(statement));
}

void flatten_labels(MacroProcessor *processor, Text labels)
{
    if (processor->setup.flattened && labels.length)
        write_line(processor, "", text_trim(labels));
}

void flatten_call(MacroProcessor *processor, Text call)
{
    if (processor->setup.flattened && !processor->frame->is_system)
        write_line(processor, ";       ", text_trim(call));
}

void flatten_assignment(MacroProcessor *processor, Text symbol, int32_t value)
{
    Buffer *out = processor->setup.flattened;
    if (!out)
        return;
    size_t start = out->length;
    buffer_format(out, "%.*s = %" PRId32, TEXT_ARGS(symbol), value);
    end_line(processor, start);
}

/* Marks each name in the line as needed, even in a string or a comment. The left side of an
 * assignment is not a use. */
static void mark_uses(const Identifiers *identifiers, Text line, const Identifier *assigned)
{
    for (Cursor cursor = cursor_over(line); cursor.at < cursor.end;) {
        Text word = cursor_span(&cursor, CHARACTER_SYMBOL);
        cursor.at += !word.length;
        Identifier *name = word.length ? identifiers_find(identifiers, word) : NULL;
        if (name && name == assigned)
            assigned = NULL;
        else if (name)
            name->is_needed = true;
    }
}

static void keep_needed_lines(MacroProcessor *processor, Text text)
{
    for (size_t i = processor->flat_lines.count; i > 0; i--) {
        FlatLine *line = &processor->flat_lines.items[i - 1];
        if (line->assigned) {
            line->is_kept |= line->assigned->is_needed;
            line->assigned->is_needed = false;
        }
        if (line->is_kept)
            mark_uses(processor->setup.identifiers,
                      text_slice(text, line->span.start, line->span.length), line->assigned);
    }
}

void flatten_finish(MacroProcessor *processor)
{
    Buffer *out = processor->setup.flattened;
    if (!processor->flat_lines.count)
        return;

    /* A name that is still needed after the first round is used before it is assigned, and so gets
     * its last value. The second round keeps that assignment. */
    keep_needed_lines(processor, buffer_text(out));
    keep_needed_lines(processor, buffer_text(out));

    out->length = processor->flat_lines.items[0].span.start;
    ARRAY_FOR_EACH (line, &processor->flat_lines) {
        if (!line->is_kept)
            continue;
        memmove(out->data + out->length, out->data + line->span.start, line->span.length);
        out->length += line->span.length;
    }
}
