#include "macros/calls.h"

#include <inttypes.h>

#include "base/suggest.h"
#include "macros/conditionals.h"
#include "macros/flatten.h"
#include "macros/input.h"
#include "macros/sites.h"

bool call_read_argument(MacroProcessor *processor, Cursor *cursor, Argument *argument)
{
    if (argument_read(cursor, argument))
        return true;
    processor_error(processor, cursor->at, "UNTERMARG", "%s",
                    *cursor->at == '<' ? "this argument has no closing >"
                                       : "the character after ^ delimits an argument, and does not "
                                         "come again; write an operator such as ^X inside < >");
    return false;
}

/* Passes \SYMBOL, if that comes next, and appends the symbol's value in decimal. */
static bool read_symbol_value(MacroProcessor *processor, Cursor *cursor, Buffer *out)
{
    Cursor ahead = *cursor;
    if (!cursor_take(&ahead, '\\'))
        return false;
    Text word = cursor_span(&ahead, CHARACTER_SYMBOL);
    if (!word_is_symbol(word) && !word_local_label(word, &(uint32_t){0}))
        return false;
    const MacroClient *client = &processor->setup.client;
    int32_t value = 0;
    client->symbol_value(client->context, word, &value);
    buffer_format(out, "%" PRId32, value);
    *cursor = ahead;
    return true;
}

bool call_read_actual(MacroProcessor *processor, Cursor *cursor, Strings *strings, Span *span)
{
    Buffer *characters = &strings->characters;
    size_t start = characters->length;
    if (!read_symbol_value(processor, cursor, characters)) {
        Argument argument;
        if (!call_read_argument(processor, cursor, &argument))
            return false;
        buffer_append_text(characters, argument.text);
    }
    *span = (Span){(uint32_t)start, (uint32_t)(characters->length - start)};
    return true;
}

static const Formal *find_formal(MacroProcessor *processor, const Macro *macro, Text keyword)
{
    const Identifier *name = identifiers_find(processor->setup.identifiers, keyword);
    macro_processor_spend(processor, macro->formals.count / WORK_FOR_A_LINE);
    ARRAY_FOR_EACH (formal, &macro->formals)
        if (formal->name == name)
            return formal;
    return NULL;
}

static void report_keyword(MacroProcessor *processor, const Macro *macro, Text keyword)
{
    Suggestion suggestion = {.typed = keyword};
    ARRAY_FOR_EACH (formal, &macro->formals)
        suggest_consider(&suggestion, formal->name->text);
    if (suggestion.best.length)
        processor_error(processor, keyword.start, "BADKEYWORD",
                        "%s has no keyword %.*s; did you mean %.*s?", macro->name->text.start,
                        TEXT_ARGS(keyword), TEXT_ARGS(suggestion.best));
    else
        processor_error(processor, keyword.start, "BADKEYWORD", "%s has no keyword %.*s",
                        macro->name->text.start, TEXT_ARGS(keyword));
}

static void report_surplus(MacroProcessor *processor, const Macro *macro, const char *at)
{
    processor_error(processor, at, "TOOMNYARGS", "too many arguments: %s takes %zu",
                    macro->name->text.start, macro->formals.count);
}

/* FAC=GET,PUT is legal, and sets the first formal to PUT. */
static void warn_of_stray_argument(MacroProcessor *processor, const Formal *formal, Cursor cursor)
{
    if (cursor_peek(&cursor) != ',')
        reports_add(processor->setup.reports, SEVERITY_WARNING,
                    macro_processor_site(processor, cursor.at), "STRAYARG",
                    "this goes to %s by its position; a keyword's list needs < > around it",
                    formal->name->text.start);
}

/* By DEC's rule an unknown NAME= is part of a positional argument. No system macro wants such an
 * argument, so there it is taken for the mistake that it is. */
static bool read_actuals(MacroProcessor *processor, const Macro *macro, Cursor cursor, Frame *frame)
{
    bool checks_keywords = macro->is_system && !processor->frame->is_system, is_right = true;
    for (bool follows_keyword = false; !cursor_at_end(&cursor);) {
        Cursor value = cursor;
        Text keyword = argument_keyword(&value);
        const Formal *formal = keyword.length ? find_formal(processor, macro, keyword) : NULL;
        bool has_room = frame->positionals < macro->formals.count;
        Span *actual = &(Span){0};
        if (formal) {
            actual = &frame->actuals.spans.items[formal - macro->formals.items];
            follows_keyword = checks_keywords;
        } else if (keyword.length && (checks_keywords || !has_room)) {
            report_keyword(processor, macro, keyword);
            is_right = false;
        } else if (has_room) {
            if (follows_keyword)
                warn_of_stray_argument(processor, &macro->formals.items[frame->positionals],
                                       cursor);
            actual = &frame->actuals.spans.items[frame->positionals++];
            value = cursor;
        } else {
            report_surplus(processor, macro, cursor.at);
            return false;
        }
        if (!call_read_actual(processor, &value, &frame->actuals, actual))
            return false;
        cursor = value;
        if (cursor_take(&cursor, ',') && cursor_at_end(&cursor) &&
            frame->positionals == macro->formals.count) {
            report_surplus(processor, macro, value.at);
            return false;
        }
    }
    return is_right;
}

static void fill_blanks(MacroProcessor *processor, const Macro *macro, Strings *actuals)
{
    Buffer *characters = &actuals->characters;
    for (size_t i = 0; i < macro->formals.count; i++) {
        Span *actual = &actuals->spans.items[i];
        if (actual->length)
            continue;
        actual->start = (uint32_t)characters->length;
        if (macro->formals.items[i].creates_label)
            buffer_format(characters, "%" PRIu32 "$", processor->next_created_label++);
        else
            buffer_append_text(characters, strings_at(&macro->defaults, i));
        actual->length = (uint32_t)characters->length - actual->start;
    }
}

void call_macro(MacroProcessor *processor, Macro *macro, Cursor operands)
{
    Frame *frame = input_spare_frame(processor);
    Strings *actuals = &frame->actuals;
    frame->positionals = actuals->characters.length = actuals->spans.count = 0;
    while (actuals->spans.count < macro->formals.count)
        ARRAY_PUSH(&actuals->spans, (Span){0});
    if (!read_actuals(processor, macro, operands, frame))
        return;
    fill_blanks(processor, macro, actuals);
    if (macro_processor_spend(processor, macro->formals.count + actuals->characters.length))
        input_push_expansion(processor, macro, 1);
}

static void set_symbol(MacroProcessor *processor, Text symbol, int32_t value)
{
    flatten_assignment(processor, symbol, value);
    processor->setup.client.set_symbol(processor->setup.client.context, symbol, value);
}

void call_narg(MacroProcessor *processor, Cursor operands)
{
    const Frame *frame = processor->frame;
    while (frame->kind == FRAME_EXPANSION && !frame->macro->name)
        frame = frame->outer;
    if (frame->kind != FRAME_EXPANSION) {
        processor_error(processor, NULL, "NOTINMACRO", ".NARG has a meaning only inside a macro");
        return;
    }
    Text symbol = macro_processor_expect_symbol(processor, &operands, "a symbol to take the count");
    if (symbol.length && macro_processor_expect_end(processor, operands))
        set_symbol(processor, symbol, (int32_t)frame->positionals);
}

void call_nchr(MacroProcessor *processor, Cursor operands)
{
    Text symbol = macro_processor_expect_symbol(processor, &operands, "a symbol to take the count");
    cursor_take(&operands, ',');
    Strings *strings = &input_spare_frame(processor)->actuals;
    strings->characters.length = 0;
    Span string;
    if (symbol.length && call_read_actual(processor, &operands, strings, &string) &&
        macro_processor_expect_end(processor, operands))
        set_symbol(processor, symbol, (int32_t)string.length);
}

void call_mexit(MacroProcessor *processor, Cursor operands)
{
    Frame *frame = processor->frame;
    if (frame->kind != FRAME_EXPANSION) {
        processor_error(processor, NULL, "NOTINMACRO",
                        "there is no macro or repeat block for .MEXIT to leave");
        return;
    }
    macro_processor_expect_end(processor, operands);
    frame->next_piece = frame->macro->pieces.count;
    frame->rounds = 0;
    conditional_unwind(processor, frame->conditionals);
}
