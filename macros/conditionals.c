#include "macros/conditionals.h"

#include "macros/announce.h"
#include "macros/calls.h"
#include "macros/directives.h"
#include "macros/dispatch.h"
#include "macros/sites.h"

/* What a test finds. Each is a bit, so that a condition can hold for several. */
typedef enum {
    OUTCOME_MISTAKE = 0,
    OUTCOME_NEGATIVE = 1,
    OUTCOME_ZERO = 2,
    OUTCOME_POSITIVE = 4,
    OUTCOME_NO = 8,
    OUTCOME_YES = 16,
} Outcome;

typedef struct {
    Text name, short_name;
    Outcome (*test)(MacroProcessor *processor, Cursor *cursor);
    unsigned holds_for;
} Condition;

static Outcome answer(bool yes)
{
    return yes ? OUTCOME_YES : OUTCOME_NO;
}

static Outcome test_sign(MacroProcessor *processor, Cursor *cursor)
{
    const MacroClient *client = &processor->setup.client;
    int32_t value;
    if (!client->evaluate(client->context, cursor, &value))
        return OUTCOME_MISTAKE;
    return value < 0 ? OUTCOME_NEGATIVE : value ? OUTCOME_POSITIVE : OUTCOME_ZERO;
}

static Outcome test_one_defined(MacroProcessor *processor, Cursor *cursor)
{
    const MacroClient *client = &processor->setup.client;
    bool is_bracketed = cursor_take(cursor, '<');
    Text symbol = cursor_word(cursor);
    if (!symbol.length || (is_bracketed && !cursor_take(cursor, '>'))) {
        processor_error(processor, cursor->at, "IFDIRSYNX", "expected one symbol");
        return OUTCOME_MISTAKE;
    }
    return answer(client->symbol_value(client->context, symbol, &(int32_t){0}));
}

/* A&B asks whether both are defined, and A!B whether either is. */
static Outcome test_defined(MacroProcessor *processor, Cursor *cursor)
{
    Outcome outcome = test_one_defined(processor, cursor);
    for (char join; outcome && ((join = cursor_peek(cursor)) == '&' || join == '!');) {
        cursor->at++;
        Outcome next = test_one_defined(processor, cursor);
        if (!next || outcome == answer(join == '&'))
            outcome = next;
    }
    return outcome;
}

static Outcome test_blank(MacroProcessor *processor, Cursor *cursor)
{
    Argument argument;
    if (!call_read_argument(processor, cursor, &argument))
        return OUTCOME_MISTAKE;
    return answer(!argument.text.length);
}

static char compared_character(Argument argument, size_t index)
{
    char c = argument.text.start[index];
    return argument.is_delimited ? c : text_upper(c);
}

/* \SYMBOL stands for the symbol's value, which is then kept in `digits`. */
static bool read_string(MacroProcessor *processor, Cursor *cursor, Argument *string,
                        char digits[static CALL_VALUE_ROOM])
{
    *string = (Argument){call_read_symbol_value(processor, cursor, digits)};
    return string->text.length || call_read_argument(processor, cursor, string);
}

static Outcome test_identical(MacroProcessor *processor, Cursor *cursor)
{
    Argument a, b;
    char digits[2][CALL_VALUE_ROOM];
    if (!read_string(processor, cursor, &a, digits[0]))
        return OUTCOME_MISTAKE;
    cursor_take(cursor, ',');
    if (!read_string(processor, cursor, &b, digits[1]))
        return OUTCOME_MISTAKE;
    bool same = a.text.length == b.text.length;
    for (size_t i = 0; same && i < a.text.length; i++)
        same = compared_character(a, i) == compared_character(b, i);
    return answer(same);
}

#define NAMES(name, short_name)                                                                    \
    {name, sizeof(name) - 1},                                                                      \
    {                                                                                              \
        short_name, sizeof(short_name) - 1                                                         \
    }

static const Condition conditions[] = {
    {NAMES("BLANK", "B"), test_blank, OUTCOME_YES},
    {NAMES("NOT_BLANK", "NB"), test_blank, OUTCOME_NO},
    {NAMES("EQUAL", "EQ"), test_sign, OUTCOME_ZERO},
    {NAMES("NOT_EQUAL", "NE"), test_sign, OUTCOME_NEGATIVE | OUTCOME_POSITIVE},
    {NAMES("IDENTICAL", "IDN"), test_identical, OUTCOME_YES},
    {NAMES("DIFFERENT", "DIF"), test_identical, OUTCOME_NO},
    {NAMES("DEFINED", "DF"), test_defined, OUTCOME_YES},
    {NAMES("NOT_DEFINED", "NDF"), test_defined, OUTCOME_NO},
    {NAMES("GREATER", "GT"), test_sign, OUTCOME_POSITIVE},
    {NAMES("LESS_EQUAL", "LE"), test_sign, OUTCOME_NEGATIVE | OUTCOME_ZERO},
    {NAMES("LESS_THAN", "LT"), test_sign, OUTCOME_NEGATIVE},
    {NAMES("GREATER_EQUAL", "GE"), test_sign, OUTCOME_ZERO | OUTCOME_POSITIVE},
};

static bool is_named(Text word, Text name)
{
    return word.length == name.length && text_equal_ignoring_case(word, name);
}

/* Passes the name and any comma after it. NULL if there is no such condition. */
static const Condition *read_condition(Cursor *cursor)
{
    Text word = cursor_word(cursor);
    cursor_take(cursor, ',');
    for (size_t i = 0; i < COUNT_OF(conditions); i++)
        if (is_named(word, conditions[i].short_name) || is_named(word, conditions[i].name))
            return &conditions[i];
    return NULL;
}

static unsigned string_count(const Condition *condition)
{
    return condition->test == test_identical ? 2 : condition->test == test_blank;
}

/* NULL after a mistake. */
static const Condition *evaluate(MacroProcessor *processor, Cursor *cursor, bool *holds)
{
    const char *at = cursor_position(cursor);
    const Condition *condition = read_condition(cursor);
    if (!condition)
        processor_error(processor, at, "ILLIFCOND",
                        "expected a condition: EQ, NE, GT, LE, LT, GE, DF, NDF, B, NB, IDN or DIF");
    Outcome outcome = condition ? condition->test(processor, cursor) : OUTCOME_MISTAKE;
    *holds = outcome && outcome & condition->holds_for;
    return outcome ? condition : NULL;
}

bool conditional_tests_value(Cursor operands)
{
    const Condition *condition = read_condition(&operands);
    return condition && condition->test == test_sign;
}

bool conditional_pass_test(Cursor *operands)
{
    Cursor cursor = *operands;
    const Condition *condition = read_condition(&cursor);
    if (!condition)
        return false;
    unsigned strings = string_count(condition);
    for (unsigned i = 0; i < strings; i++) {
        if (i)
            cursor_take(&cursor, ',');
        if (!argument_read(&cursor, &(Argument){0}))
            return false;
    }
    while (!strings && !cursor_at_end(&cursor) && *cursor.at != ',')
        cursor.at++;
    if (!cursor_take(&cursor, ','))
        return false;
    *operands = cursor;
    return true;
}

static void note_state(MacroProcessor *processor)
{
    processor->is_skipping =
        processor->conditionals.count && !ARRAY_LAST(&processor->conditionals)->assembles;
}

void conditional_if(MacroProcessor *processor, Cursor operands)
{
    const Frame *frame = processor->frame;
    Conditional conditional = {.line = frame->line};
    if (frame->kind == FRAME_SOURCE)
        conditional.site = macro_processor_site(processor, NULL);

    /* Text after the strings of a test is ignored: in .IF BLANK X, the actual X may be "A,B". */
    const Condition *condition = evaluate(processor, &operands, &conditional.holds);
    if (condition && !string_count(condition))
        macro_processor_expect_end(processor, operands);
    conditional.assembles = conditional.holds;
    ARRAY_PUSH(&processor->conditionals, conditional);
    note_state(processor);
}

void conditional_iif(MacroProcessor *processor, Cursor operands)
{
    bool holds;
    if (!evaluate(processor, &operands, &holds))
        return;
    if (!cursor_take(&operands, ','))
        processor_error(processor, operands.at, "IFDIRSYNX",
                        "expected a comma and the statement of this .IIF");
    else if (holds)
        dispatch_conditional_statement(processor, operands);
}

static Conditional *innermost(MacroProcessor *processor)
{
    if (processor->conditionals.count)
        return ARRAY_LAST(&processor->conditionals);
    processor_error(processor, NULL, "NOTINANIF", "there is no open .IF");
    return NULL;
}

static void divide(MacroProcessor *processor, Cursor operands, bool if_true, bool if_false)
{
    Conditional *conditional = innermost(processor);
    (void)operands;
    if (conditional)
        conditional->assembles = conditional->holds ? if_true : if_false;
    note_state(processor);
}

void conditional_if_false(MacroProcessor *processor, Cursor operands)
{
    divide(processor, operands, false, true);
}

void conditional_if_true(MacroProcessor *processor, Cursor operands)
{
    divide(processor, operands, true, false);
}

void conditional_if_true_false(MacroProcessor *processor, Cursor operands)
{
    divide(processor, operands, true, true);
}

void conditional_end(MacroProcessor *processor, Cursor operands)
{
    (void)operands;
    if (innermost(processor))
        conditional_unwind(processor, processor->conditionals.count - 1);
}

void conditional_unwind(MacroProcessor *processor, size_t count)
{
    if (count >= processor->conditionals.count)
        return;
    processor->conditionals.count = count;
    processor->ignored_conditionals = 0;
    note_state(processor);
}

void conditional_check_closed(MacroProcessor *processor, size_t count, Severity severity)
{
    for (size_t i = count; i < processor->conditionals.count; i++) {
        const Conditional *open = &processor->conditionals.items[i];
        reports_add(processor->setup.reports, severity,
                    open->site.origin ? open->site : macro_processor_site(processor, NULL),
                    "UNTERMCOND", "the .IF on line %u has no .ENDC", open->line);
    }
    conditional_unwind(processor, count);
}

void conditional_skip_line(MacroProcessor *processor)
{
    Text line = processor->frame->statement, spelling;
    const MacroDirective *directive = directive_of_line(processor, line, &spelling);
    DirectiveRole role = directive ? directive->role : ROLE_OTHER;
    announce_line(processor, LINE_CONDITIONAL);
    if (role == ROLE_OPENS_CONDITIONAL)
        processor->ignored_conditionals++;
    else if (processor->ignored_conditionals)
        processor->ignored_conditionals -= role == ROLE_CLOSES_CONDITIONAL;
    else if (role == ROLE_DIVIDES_CONDITIONAL || role == ROLE_CLOSES_CONDITIONAL)
        directive->run(processor,
                       (Cursor){spelling.start + spelling.length, cursor_over(line).end});
}
