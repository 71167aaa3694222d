#include "project/dcl/expression.h"

#include <ctype.h>

#include "project/dcl/line.h"
#include "vax/vms.h"

enum {
    DEEPEST_NESTING = 32
};

typedef struct {
    Text rest;
    unsigned depth;
    VmsStatus status; /* of the first mistake */
} Expression;

static int32_t fail(Expression *expression, VmsStatus status)
{
    if (vms_succeeded(expression->status))
        expression->status = status;
    expression->rest.length = 0;
    return 0;
}

/* Takes the next character if it is one of these, and returns it; else 0. */
static char take_one_of(Expression *expression, const char *characters)
{
    Text *rest = &expression->rest, taken;
    *rest = text_trim(*rest);
    if (!rest->length || !*rest->start || !strchr(characters, *rest->start))
        return 0;
    text_take(rest, 1, &taken);
    return *taken.start;
}

/* Decimal, or with %D, %O or %X in front. */
static uint32_t take_integer(Expression *expression)
{
    unsigned radix = 10;
    if (take_one_of(expression, "%")) {
        char letter = text_upper(take_one_of(expression, "DOXdox"));
        if (!letter)
            return fail(expression, CLI$_IVCHAR);
        radix = letter == 'X' ? 16 : letter == 'O' ? 8 : 10;
    } else if (!expression->rest.length || !isdigit((uint8_t)*expression->rest.start)) {
        bool is_symbol = expression->rest.length && isalpha((uint8_t)*expression->rest.start);
        return fail(expression, is_symbol ? CLI$_UNDSYM : CLI$_EXPSYN);
    }
    uint64_t value = 0;
    size_t count = 0;
    for (; count < expression->rest.length && isalnum((uint8_t)expression->rest.start[count]);
         count++) {
        char c = text_upper(expression->rest.start[count]);
        unsigned digit = c <= '9' ? c - '0' : c - 'A' + 10;
        value = value * radix + digit;
        if (digit >= radix || value > UINT32_MAX)
            return fail(expression, CLI$_IVCHAR);
    }
    expression->rest = text_slice(expression->rest, count, SIZE_MAX);
    return count ? value : (uint32_t)fail(expression, CLI$_IVCHAR);
}

static uint32_t take_sum(Expression *expression);

static uint32_t take_factor(Expression *expression)
{
    char mark = take_one_of(expression, "+-(");
    if (!mark)
        return take_integer(expression);
    if (++expression->depth > DEEPEST_NESTING)
        return fail(expression, CLI$_COMPLX);
    uint32_t value = mark == '(' ? take_sum(expression) : take_factor(expression);
    expression->depth--;
    if (mark == '(' && !take_one_of(expression, ")"))
        fail(expression, CLI$_EXPSYN);
    return mark == '-' ? -value : value;
}

static uint32_t take_product(Expression *expression)
{
    uint32_t value = take_factor(expression);
    for (char mark; (mark = take_one_of(expression, "*/"));) {
        uint32_t right = take_factor(expression);
        if (mark == '/' && !right)
            return fail(expression, CLI$_EXPSYN);
        value = mark == '*' ? value * right : (uint32_t)((int64_t)(int32_t)value / (int32_t)right);
    }
    return value;
}

static uint32_t take_sum(Expression *expression)
{
    uint32_t value = take_product(expression);
    for (char mark; (mark = take_one_of(expression, "+-"));)
        value += mark == '+' ? take_product(expression) : -take_product(expression);
    return value;
}

VmsStatus dcl_number(Text text, Buffer *out)
{
    Expression expression = {text, .status = SS$_NORMAL};
    bool is_negative = take_one_of(&expression, "+-") == '-';
    uint32_t value = take_integer(&expression);
    if (!vms_succeeded(expression.status) || expression.rest.length)
        return CLI$_NUMBER;
    buffer_format(out, "%d", (int32_t)(is_negative ? -value : value));
    return SS$_NORMAL;
}

/* Strings in quotes, joined by plus signs. */
static void take_strings(Expression *expression, Buffer *out)
{
    do {
        Text *rest = &expression->rest, string;
        *rest = text_trim(*rest);
        size_t length = 0;
        while (length < rest->length && rest->start[length] == '"') {
            const char *end = memchr(rest->start + length + 1, '"', rest->length - length - 1);
            length = end ? (size_t)(end + 1 - rest->start) : rest->length;
        }
        if (!length)
            fail(expression, CLI$_EXPSYN);
        text_take(rest, length, &string);
        dcl_line_unquote(string, out);
    } while (take_one_of(expression, "+"));
}

VmsStatus dcl_expression(Text text, Buffer *out)
{
    Expression expression = {text_trim(text), .status = SS$_NORMAL};
    if (text_starts_with_ignoring_case(expression.rest, TEXT("\"")))
        take_strings(&expression, out);
    else
        buffer_format(out, "%d", (int32_t)take_sum(&expression));
    if (text_trim(expression.rest).length)
        fail(&expression, CLI$_IVOPER);
    return expression.status;
}
