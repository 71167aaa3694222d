#include "macros/input.h"

#include <assert.h>
#include <sys/param.h>

#include "lexer/source.h"
#include "macros/body.h"
#include "macros/conditionals.h"
#include "macros/formals.h"
#include "macros/sites.h"

enum {
    LINES_BETWEEN_MEMORY_CHECKS = 16
};

bool input_allows_length(MacroProcessor *processor, size_t length)
{
    if (length <= LIMIT_STATEMENT_LENGTH)
        return true;
    reports_stop(processor->setup.reports, macro_processor_site(processor, NULL),
                 "this statement is longer than the limit of %d characters",
                 LIMIT_STATEMENT_LENGTH);
    return false;
}

Frame *input_spare_frame(MacroProcessor *processor)
{
    Frame *frame = processor->frame;
    if (!frame->inner) {
        frame->inner = memory_allocate(sizeof *frame);
        frame->inner->outer = frame;
        frame->inner->depth = frame->depth + 1;
    }
    return frame->inner;
}

static Frame *push(MacroProcessor *processor, FrameKind kind, const char *file, bool is_system)
{
    Frame *frame = processor->frame = input_spare_frame(processor);
    frame->kind = kind;
    frame->file = file;
    frame->is_system = is_system;
    frame->macro = NULL;
    frame->has_percent_sign = false;
    frame->parts.count = 0;
    frame->conditionals = processor->conditionals.count;
    return frame;
}

void input_push_expansion(MacroProcessor *processor, Macro *macro, uint32_t rounds)
{
    if (processor->frame->depth >= LIMIT_MACRO_DEPTH) {
        reports_stop(processor->setup.reports, macro_processor_site(processor, NULL),
                     "macro calls are nested past the limit of %d; does the recursion end?",
                     LIMIT_MACRO_DEPTH);
        return;
    }
    if (!macro->pieces.count)
        formals_find(processor, macro);
    Frame *frame = push(processor, FRAME_EXPANSION, macro->file, macro->is_system);
    frame->macro = macro;
    frame->line = macro->line;
    frame->next_piece = frame->round = 0;
    frame->rounds = rounds;
    Text actuals = buffer_text(&frame->actuals.characters);
    frame->has_percent_sign = macro->has_percent_sign || memchr(actuals.start, '%', actuals.length);
    assert(frame->actuals.spans.count >= macro->formals.count * rounds);
    macro->users++;
}

void input_push_library(MacroProcessor *processor, const LibraryMacro *macro)
{
    Frame *frame = push(processor, FRAME_LIBRARY, macro->file, macro->is_system);
    frame->unread = macro->source;
    frame->line = macro->line - 1;
}

void input_pop(MacroProcessor *processor)
{
    assert(processor->frame->outer);
    body_release(processor, processor->frame->macro);
    processor->frame = processor->frame->outer;
}

/* Makes the line that starts at *next_piece, in `line` if it has formals, and moves on to the next.
 * It stops early at a length that the caller will refuse. `insertions` may be NULL. */
static inline __attribute__((always_inline)) Text substitute(const Frame *frame, size_t *next_piece,
                                                             Buffer *line, Spans *insertions)
{
    const Macro *macro = frame->macro;
    const Piece *piece = &macro->pieces.items[(*next_piece)++];
    if (!piece->formal)
        return (Text){macro->body.data + piece->start, piece->length};

    line->length = 0;
    for (;; piece++, ++*next_piece) {
        buffer_append(line, macro->body.data + piece->start, piece->length);
        if (!piece->formal || line->length > LIMIT_STATEMENT_LENGTH)
            return buffer_text(line);
        Text actual = strings_at(&frame->actuals, frame->round + piece->formal - 1);
        if (insertions)
            ARRAY_PUSH(insertions, (Span){(uint32_t)line->length, (uint32_t)actual.length});
        buffer_append_text(line, actual);
    }
}

static bool has_line(const Frame *frame)
{
    if (frame->kind == FRAME_EXPANSION)
        return frame->next_piece < frame->macro->pieces.count;
    return frame->unread.length;
}

/* Reads the frame's next line into frame->statement, and adds it to frame->parts. */
static bool read_line(MacroProcessor *processor, Frame *frame)
{
    frame->line_piece = frame->next_piece;
    frame->insertions.count = 0;
    Text line = frame->kind == FRAME_EXPANSION
                    ? substitute(frame, &frame->next_piece, &frame->substituted,
                                 frame->has_percent_sign ? &frame->insertions : NULL)
                    : source_take_line(&frame->unread);
    frame->statement = line;
    frame->operator= NULL;
    processor->serial += frame->kind != FRAME_LIBRARY;
    ARRAY_PUSH(&frame->parts,
               (StatementPart){.line = ++frame->line,
                               .serial = processor->serial,
                               .source = frame->kind == FRAME_EXPANSION ? (Text){0} : line});
    if (!input_allows_length(processor, line.length))
        return false;
    if (frame->kind != FRAME_SOURCE)
        return macro_processor_spend(
            processor, line.length + (frame->next_piece - frame->line_piece) + WORK_FOR_A_LINE);
    processor->work_left =
        MIN(processor->work_left + WORK_FROM_A_SOURCE_LINE, processor->setup.most_work);
    return true;
}

/* Moves on from a frame that has no line left. False at the end of the input. */
static bool advance(MacroProcessor *processor, Frame *frame)
{
    if (frame->kind == FRAME_EXPANSION && ++frame->round < frame->rounds) {
        frame->next_piece = 0;
        frame->line = frame->macro->line;
    } else if (frame->kind == FRAME_EXPANSION) {
        if (frame->macro->name)
            conditional_check_closed(processor, frame->conditionals, SEVERITY_WARNING);
        input_pop(processor);
    } else if (frame->kind == FRAME_SOURCE &&
               processor->file_number + 1 < processor->setup.file_count) {
        const MacroFile *file = &processor->setup.files[++processor->file_number];
        frame->file = file->name;
        frame->unread = file->lines;
        frame->line = 0;
    } else {
        return false;
    }
    return true;
}

bool input_next_line(MacroProcessor *processor)
{
    const MacroClient *client = &processor->setup.client;
    if (processor->serial % LINES_BETWEEN_MEMORY_CHECKS == 0)
        client->check_memory(client->context);
    if (processor->setup.reports->stopped)
        return false;
    while (!has_line(processor->frame))
        if (!advance(processor, processor->frame))
            return false;
    processor->frame->parts.count = 0;
    return read_line(processor, processor->frame);
}

bool input_next_part(MacroProcessor *processor)
{
    return has_line(processor->frame) && read_line(processor, processor->frame);
}

Lookahead input_look_ahead(const MacroProcessor *processor)
{
    return (Lookahead){processor->frame->unread, processor->frame->next_piece};
}

bool input_peek_line(MacroProcessor *processor, Lookahead *ahead, Text *line)
{
    const Frame *frame = processor->frame;
    if (frame->kind != FRAME_EXPANSION && ahead->unread.length)
        *line = source_take_line(&ahead->unread);
    else if (frame->kind == FRAME_EXPANSION && ahead->next_piece < frame->macro->pieces.count)
        *line = substitute(frame, &ahead->next_piece, &processor->scratch, NULL);
    else
        return false;
    return line->length <= LIMIT_STATEMENT_LENGTH &&
           macro_processor_spend(processor, line->length + WORK_FOR_A_LINE);
}

void input_free(MacroProcessor *processor)
{
    while (processor->frame->outer)
        input_pop(processor);
    for (Frame *frame = &processor->source, *inner; frame; frame = inner) {
        inner = frame->inner;
        buffer_free(&frame->actuals.characters);
        ARRAY_FREE(&frame->actuals.spans);
        ARRAY_FREE(&frame->parts);
        ARRAY_FREE(&frame->insertions);
        buffer_free(&frame->substituted);
        buffer_free(&frame->joined);
        if (frame != &processor->source)
            free(frame);
    }
}
