#include "macros/functions.h"

#include <sys/param.h>

#include "lexer/numbers.h"
#include "macros/arguments.h"
#include "macros/conditionals.h"
#include "macros/directives.h"
#include "macros/repeats.h"
#include "macros/sites.h"

typedef struct {
    MacroProcessor *processor;
    Cursor cursor;
    Buffer *result;
} Call;

/* Takes the comma or the parenthesis that follows an argument. */
static bool take_end(Cursor *cursor, const char *ends)
{
    char next = cursor_peek(cursor);
    return strchr(ends, next) && cursor_take(cursor, next);
}

/* If the operand was written as a formal, the string is its whole actual, even one that holds
 * blanks, commas or brackets. */
static bool read_insertion(Call *call, const char *ends, Text *string)
{
    const Frame *frame = call->processor->frame;
    Cursor first = call->cursor;
    cursor_peek(&first);
    ARRAY_FOR_EACH (span, &frame->insertions) {
        Text actual = text_slice(frame->statement, span->start, span->length);
        Cursor after = {actual.start + actual.length, call->cursor.end};
        if (actual.start >= call->cursor.at && actual.start <= first.at && take_end(&after, ends)) {
            *string = actual;
            call->cursor = after;
            return true;
        }
    }
    return false;
}

/* A string without delimiters runs to the next of `ends` outside parentheses, since it may be an
 * operand such as 4(R1) that an outer macro has put there. */
static bool read_string(Call *call, const char *ends, Text *string)
{
    if (read_insertion(call, ends, string))
        return true;
    Cursor ahead = call->cursor;
    Argument argument;
    if (argument_read(&ahead, &argument) && argument.is_delimited && take_end(&ahead, ends)) {
        *string = argument.text;
        call->cursor = ahead;
        return true;
    }
    size_t depth = 0;
    for (const char *at = call->cursor.at; at < call->cursor.end; at++) {
        if (!depth && *at && strchr(ends, *at)) {
            *string = text_trim((Text){call->cursor.at, (size_t)(at - call->cursor.at)});
            call->cursor.at = at + 1;
            return true;
        }
        depth += (*at == '(') - (*at == ')' && depth);
    }
    return false;
}

static bool read_number(Call *call, const char *ends, size_t *number)
{
    const MacroClient *client = &call->processor->setup.client;
    Text word = cursor_word(&call->cursor);
    if (word_is_symbol(word)) {
        int32_t value;
        if (!client->symbol_value(client->context, word, &value))
            return false;
        *number = (uint32_t)value;
    } else {
        Uint128 value;
        if (!word.length || number_read(word, 10, &value) != NUMBER_OK)
            return false;
        *number = (size_t)MIN(value, UINT32_MAX);
    }
    return take_end(&call->cursor, ends);
}

static bool length(Call *call)
{
    Text string;
    if (!read_string(call, ")", &string))
        return false;
    buffer_format(call->result, "%zu", string.length);
    return true;
}

static bool locate(Call *call)
{
    Text wanted, string;
    size_t start = 0;
    if (!read_string(call, ",", &wanted) || !read_string(call, ",)", &string) ||
        (call->cursor.at[-1] == ',' && !read_number(call, ")", &start)))
        return false;
    Text searched = text_slice(string, start, SIZE_MAX);
    const char *found = memmem(searched.start, searched.length, wanted.start, wanted.length);
    buffer_format(call->result, "%zu", found ? (size_t)(found - string.start) : string.length);
    return true;
}

static bool extract(Call *call)
{
    size_t start, count;
    Text string;
    if (!read_number(call, ",", &start) || !read_number(call, ",", &count) ||
        !read_string(call, ")", &string))
        return false;
    buffer_append_text(call->result, text_slice(string, start, count));
    return true;
}

typedef struct {
    const char *name, *form;
    bool (*run)(Call *call);
} Function;

static const Function functions[] = {
    {"LENGTH", "%LENGTH(string)", length},
    {"LOCATE", "%LOCATE(part,string) or %LOCATE(part,string,start)", locate},
    {"EXTRACT", "%EXTRACT(start,length,string)", extract},
};

/* Passes the name and the parenthesis. */
static const Function *find_function(Cursor *cursor)
{
    Text name = cursor_span(cursor, CHARACTER_SYMBOL);
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        if (text_equal_ignoring_case(name, text_of(functions[i].name)))
            return cursor_take(cursor, '(') ? &functions[i] : NULL;
    return NULL;
}

bool functions_pass_name(Cursor *cursor)
{
    Cursor ahead = *cursor;
    if (!find_function(&ahead))
        return false;
    *cursor = ahead;
    return true;
}

/* Updates the insertions when an operator's result replaces `call` in the line. The result counts
 * as an insertion too, so that an outer operator takes it whole. */
static void move_insertions(Frame *frame, Span call, uint32_t result_length)
{
    size_t kept = 0;
    ARRAY_FOR_EACH (span, &frame->insertions) {
        if (span->start >= call.start + call.length)
            frame->insertions.items[kept++] =
                (Span){span->start - call.length + result_length, span->length};
        else if (span->start + span->length <= call.start)
            frame->insertions.items[kept++] = *span;
    }
    frame->insertions.count = kept;
    ARRAY_PUSH(&frame->insertions, (Span){call.start, result_length});
}

static bool is_inserted(const Frame *frame, size_t offset)
{
    ARRAY_FOR_EACH (span, &frame->insertions)
        if (offset - span->start < span->length)
            return true;
    return false;
}

/* Whether the character `at` is in an operand that must be an expression. */
static bool is_in_expression(const MacroProcessor *processor, Cursor line, const char *at)
{
    for (;;) {
        Text word = statement_operator(&line);
        const Identifier *name = identifiers_find(processor->setup.identifiers, word);
        if (!word.length || !name || name->macro)
            return !word.length;
        if (!name->macro_directive)
            return name->operator&& name->syntax == SYNTAX_EXPRESSIONS;
        MacroHandler *run = name->macro_directive->run;
        Cursor test = line;
        if (run != conditional_iif || !conditional_pass_test(&line) || at < line.at)
            return run == repeat_count || conditional_tests_value(test);
    }
}

/* Text like an operator that arrives in an actual argument stays text. In an expression it could
 * only be an error, so there it is carried out all the same. */
static bool is_text(MacroProcessor *processor, size_t offset)
{
    const Frame *frame = processor->frame;
    Cursor line = cursor_over(frame->statement);
    if (!is_inserted(frame, offset))
        return false;
    return frame->parts.count > 1 || memchr(line.at, ';', offset) ||
           !is_in_expression(processor, line, line.at + offset);
}

/* Carries out the operator at this offset, if there is one. False, after a report, if the line
 * cannot be assembled. */
static bool apply(MacroProcessor *processor, size_t offset)
{
    Frame *frame = processor->frame;
    Text line = frame->statement;
    Call call = {processor, cursor_over(text_slice(line, offset + 1, SIZE_MAX)),
                 &processor->scratch};
    const Function *function = find_function(&call.cursor);
    if (!function)
        return true;
    if (is_text(processor, offset))
        return macro_processor_spend(processor, line.length + frame->insertions.count);

    call.result->length = 0;
    buffer_append(call.result, line.start, offset);
    if (function->run(&call)) {
        Span whole = {(uint32_t)offset, (uint32_t)(call.cursor.at - line.start - offset)};
        move_insertions(frame, whole, (uint32_t)(call.result->length - offset));
        buffer_append_text(call.result, cursor_rest(call.cursor));
        Buffer spare = frame->substituted;
        frame->substituted = *call.result;
        *call.result = spare;
        frame->statement = buffer_text(&frame->substituted);
    } else if (!memchr(line.start, ';', offset)) {
        processor_error(processor, line.start + offset, "BADLEXFORM",
                        "expected %s, where a number is decimal or a symbol defined earlier",
                        function->form);
        return false;
    }
    return macro_processor_spend(processor,
                                 line.length + frame->insertions.count * WORK_FOR_A_LINE);
}

void functions_apply(MacroProcessor *processor)
{
    Frame *frame = processor->frame;
    size_t before = frame->statement.length;
    for (const char *mark; (mark = memrchr(frame->statement.start, '%', before));) {
        before = (size_t)(mark - frame->statement.start);
        if (!apply(processor, before)) {
            frame->statement.length = 0;
            return;
        }
    }
}
