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

Text call_read_symbol_value(MacroProcessor *processor, Cursor *cursor,
                            char digits[static CALL_VALUE_ROOM])
{
    Cursor ahead = *cursor;
    if (!cursor_take(&ahead, '\\'))
        return (Text){0};
    Text word = cursor_span(&ahead, CHARACTER_SYMBOL);
    if (!word_is_symbol(word) && !word_local_label(word, &(uint32_t){0}))
        return (Text){0};
    const MacroClient *client = &processor->setup.client;
    int32_t value = 0;
    client->symbol_value(client->context, word, &value);
    *cursor = ahead;
    return (Text){digits, (size_t)snprintf(digits, CALL_VALUE_ROOM, "%" PRId32, value)};
}

bool call_read_actual(MacroProcessor *processor, Cursor *cursor, Strings *strings, Span *span)
{
    char digits[CALL_VALUE_ROOM];
    Argument argument = {0};
    if (cursor_peek(cursor) == '\\')
        argument.text = call_read_symbol_value(processor, cursor, digits);
    if (!argument.text.length && !call_read_argument(processor, cursor, &argument))
        return false;
    *span = (Span){(uint32_t)strings->characters.length, (uint32_t)argument.text.length};
    buffer_append_text(&strings->characters, argument.text);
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

static void report_keyword(MacroProcessor *processor, const Macro *macro, Text keyword,
                           Severity severity)
{
    Suggestion suggestion = {.typed = keyword};
    ARRAY_FOR_EACH (formal, &macro->formals)
        suggest_consider(&suggestion, formal->name->text);
    bool has_best = suggestion.best.length;
    reports_add(processor->setup.reports, severity, macro_processor_site(processor, keyword.start),
                "BADKEYWORD", "%s has no keyword %.*s%s%s%.*s%s", macro->name->text.start,
                TEXT_ARGS(keyword), severity == SEVERITY_ERROR ? "" : ", so this is ignored",
                has_best ? "; did you mean " : "", TEXT_ARGS(suggestion.best), has_best ? "?" : "");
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
        processor_warning(processor, cursor.at, "STRAYARG",
                          "this goes to %s by its position; a keyword's list needs < > around it",
                          formal->name->text.start);
}

/* The actual arguments of one call, as they are read. */
typedef struct {
    const Macro *macro;
    Frame *frame;
    bool checks_keywords; /* it is the user's call of a system macro */
    bool follows_keyword, is_wrong;
} Binding;

static Span *bind_keyword(MacroProcessor *processor, Binding *binding, const Formal *formal,
                          Text keyword)
{
    binding->follows_keyword = true;
    if (!formal->creates_label)
        return &binding->frame->actuals.spans.items[formal - binding->macro->formals.items];
    processor_warning(processor, keyword.start, "BADKEYWORD",
                      "%.*s is a created local label, which cannot be given by keyword",
                      TEXT_ARGS(keyword));
    return NULL;
}

/* Passes any keyword, and gives the actual that the argument sets, or NULL if it sets none.
 *
 * To DEC's assembler, an unknown NAME= is the start of a positional argument. No system macro can
 * use such a value, so there it takes up its position, but is dropped with a warning. */
static Span *bind(MacroProcessor *processor, Binding *binding, Cursor *cursor)
{
    const Macro *macro = binding->macro;
    Frame *frame = binding->frame;
    Cursor value = *cursor;
    Text keyword = argument_keyword(&value);
    const Formal *formal = keyword.length ? find_formal(processor, macro, keyword) : NULL;
    bool has_room = frame->positionals < macro->formals.count;
    if (formal) {
        *cursor = value;
        return bind_keyword(processor, binding, formal, keyword);
    }
    if (keyword.length && (binding->checks_keywords || !has_room)) {
        report_keyword(processor, macro, keyword, has_room ? SEVERITY_WARNING : SEVERITY_ERROR);
        binding->is_wrong |= !has_room;
        frame->positionals += has_room;
        *cursor = value;
        return NULL;
    }
    if (!has_room) {
        report_surplus(processor, macro, cursor->at);
        binding->is_wrong = true;
        cursor->at = cursor->end;
        return NULL;
    }
    if (binding->follows_keyword && binding->checks_keywords)
        warn_of_stray_argument(processor, &macro->formals.items[frame->positionals], *cursor);
    return &frame->actuals.spans.items[frame->positionals++];
}

/* A null actual does not undo an earlier setting of its formal. A last comma adds a null actual. */
static bool read_actuals(MacroProcessor *processor, const Macro *macro, Cursor cursor, Frame *frame)
{
    Binding binding = {macro, frame, macro->is_system && !processor->frame->is_system};
    while (!cursor_at_end(&cursor)) {
        Span *actual = bind(processor, &binding, &cursor), given;
        if (!call_read_actual(processor, &cursor, &frame->actuals, &given))
            return false;
        if (actual && given.length)
            *actual = given;
        const char *end = cursor.at;
        if (cursor_take(&cursor, ',') && cursor_at_end(&cursor) &&
            frame->positionals++ == macro->formals.count) {
            report_surplus(processor, macro, end);
            return false;
        }
    }
    return !binding.is_wrong;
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
    if (frame->kind != FRAME_EXPANSION) {
        processor_error(processor, NULL, "NOTINMACRO",
                        ".NARG has a meaning only inside a macro or a repeat block");
        return;
    }
    Text symbol = macro_processor_expect_target(processor, &operands, "a symbol to take the count");
    if (symbol.length && macro_processor_expect_end(processor, operands))
        set_symbol(processor, symbol, (int32_t)frame->positionals);
}

void call_nchr(MacroProcessor *processor, Cursor operands)
{
    Text symbol = macro_processor_expect_target(processor, &operands, "a symbol to take the count");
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
    (void)operands; /* any text, such as the macro's name, is ignored */
    frame->next_piece = frame->macro->pieces.count;
    frame->rounds = 0;
    conditional_unwind(processor, frame->conditionals);
}
