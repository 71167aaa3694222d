#include "macros/sites.h"

#include "macros/state.h"

static Site site_in(Arena *arena, Frame *frame, const char *at);

/* The line of an expansion is overwritten by the next, so it is copied. */
static Text lasting_text(Arena *arena, const Frame *frame, const StatementPart *part)
{
    if (part->source.start)
        return part->source;
    size_t length = part == ARRAY_LAST(&frame->parts) ? SIZE_MAX : part[1].offset - part->offset;
    return arena_copy_text(arena, text_slice(frame->statement, part->offset, length));
}

static const Origin *make_origin(Arena *arena, const Frame *frame, const StatementPart *part)
{
    Origin *origin = ARENA_NEW(arena, Origin);
    *origin = (Origin){frame->file, lasting_text(arena, frame, part), part->line, part->serial};

    /* A message does not name a repeat block as a call, but the macro that the block stands in. */
    while (frame->kind == FRAME_EXPANSION && !frame->macro->name)
        frame = frame->outer;
    if (frame->kind == FRAME_EXPANSION) {
        origin->macro = frame->macro->name->text.start;
        origin->is_system = frame->is_system;
        origin->call = site_in(arena, frame->outer, frame->outer->operator);
    }
    return origin;
}

/* The last part that starts at or before the offset. */
static StatementPart *part_at(const Frame *frame, size_t offset)
{
    size_t low = 0, high = frame->parts.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (frame->parts.items[middle].offset <= offset)
            low = middle;
        else
            high = middle;
    }
    return &frame->parts.items[low];
}

static Site site_in(Arena *arena, Frame *frame, const char *at)
{
    if (!frame->parts.count)
        return (Site){0};
    uintptr_t offset = (uintptr_t)at - (uintptr_t)frame->statement.start;
    bool is_inside = offset <= frame->statement.length;

    StatementPart *part = is_inside ? part_at(frame, offset) : frame->parts.items;
    if (!part->origin)
        part->origin = make_origin(arena, frame, part);
    return (Site){part->origin, is_inside ? (unsigned)(offset - part->offset) + 1 : 0};
}

Site macro_processor_site(MacroProcessor *processor, const char *at)
{
    Frame *frame = processor->frame;
    return site_in(processor->setup.reports->arena, frame, at ? at : frame->operator);
}

Site macro_processor_last_line(MacroProcessor *processor)
{
    StatementPart last = *ARRAY_LAST(&processor->frame->parts);
    Arena *arena = processor->setup.reports->arena;
    last.source = arena_copy_text(arena, processor->frame->statement);
    return (Site){make_origin(arena, processor->frame, &last)};
}

void processor_error(MacroProcessor *processor, const char *at, const char *ident,
                     const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    reports_add_list(processor->setup.reports, SEVERITY_ERROR, macro_processor_site(processor, at),
                     ident, format, arguments);
    va_end(arguments);
}

void processor_warning(MacroProcessor *processor, const char *at, const char *ident,
                       const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    reports_add_list(processor->setup.reports, SEVERITY_WARNING,
                     macro_processor_site(processor, at), ident, format, arguments);
    va_end(arguments);
}

bool macro_processor_expect_end(MacroProcessor *processor, Cursor cursor)
{
    if (cursor_at_end(&cursor))
        return true;
    processor_error(processor, cursor.at, "DIRSYNX", "expected the end of the line");
    return false;
}

Text macro_processor_expect_symbol(MacroProcessor *processor, Cursor *cursor, const char *purpose)
{
    Text word = cursor_word(cursor);
    if (word_is_symbol(word))
        return word;
    processor_error(processor, word.start, "DIRSYNX", "expected %s", purpose);
    return (Text){word.start, 0};
}

Text macro_processor_expect_target(MacroProcessor *processor, Cursor *cursor, const char *purpose)
{
    Cursor ahead = *cursor;
    if (word_local_label(cursor_word(&ahead), &(uint32_t){0}))
        return cursor_word(cursor);
    return macro_processor_expect_symbol(processor, cursor, purpose);
}
