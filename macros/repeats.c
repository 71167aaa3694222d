#include "macros/repeats.h"

#include "macros/body.h"
#include "macros/calls.h"
#include "macros/input.h"
#include "macros/sites.h"

static void free_strings(Strings *strings)
{
    buffer_free(&strings->characters);
    ARRAY_FREE(&strings->spans);
}

/* Reads the body and starts its expansion. `actuals` has one string for each round, and is freed.
 */
static void repeat(MacroProcessor *processor, Text formal, Strings actuals, size_t rounds)
{
    Macro *block = body_new(processor, NULL);
    if (formal.length)
        ARRAY_PUSH(&block->formals,
                   (Formal){identifiers_enter(processor->setup.identifiers, formal)});
    if (body_collect(processor, block) && rounds) {
        Frame *frame = input_spare_frame(processor);
        Strings unused = frame->actuals;
        frame->actuals = actuals;
        frame->positionals = (unsigned)block->formals.count;
        actuals = unused;
        input_push_expansion(processor, block, (uint32_t)rounds);
    }
    free_strings(&actuals);
    body_release(processor, block);
}

void repeat_count(MacroProcessor *processor, Cursor operands)
{
    const MacroClient *client = &processor->setup.client;
    int32_t count;
    bool repeats = client->evaluate(client->context, &operands, &count) &&
                   macro_processor_expect_end(processor, operands) && count > 0;
    repeat(processor, (Text){0}, (Strings){0}, repeats ? (size_t)count : 0);
}

static Text read_formal(MacroProcessor *processor, Cursor *operands)
{
    Text formal =
        macro_processor_expect_symbol(processor, operands, "the name of a formal argument");
    cursor_take(operands, ',');
    return formal;
}

/* Only angle brackets are taken off the list. Without them it is the rest of the line, in which
 * ^/a,b/ is one argument. */
static bool read_list(MacroProcessor *processor, Cursor operands, Strings *actuals)
{
    Cursor list = operands;
    Argument whole;
    bool is_bracketed = cursor_peek(&operands) == '<';
    if (!call_read_argument(processor, &operands, &whole))
        return false;
    if (is_bracketed && cursor_at_end(&operands))
        list = cursor_over(whole.text);
    for (Span actual; !cursor_at_end(&list); cursor_take(&list, ',')) {
        if (!call_read_actual(processor, &list, actuals, &actual))
            return false;
        ARRAY_PUSH(&actuals->spans, actual);
    }
    return true;
}

void repeat_arguments(MacroProcessor *processor, Cursor operands)
{
    Strings actuals = {0};
    Text formal = read_formal(processor, &operands);
    bool is_right = formal.length && read_list(processor, operands, &actuals);
    repeat(processor, formal, actuals, is_right ? actuals.spans.count : 0);
}

/* Any text after the string is ignored. */
void repeat_characters(MacroProcessor *processor, Cursor operands)
{
    Strings actuals = {0};
    Span string;
    Text formal = read_formal(processor, &operands);
    if (formal.length && call_read_actual(processor, &operands, &actuals, &string))
        for (uint32_t i = 0; i < string.length; i++)
            ARRAY_PUSH(&actuals.spans, (Span){i, 1});
    repeat(processor, formal, actuals, actuals.spans.count);
}
