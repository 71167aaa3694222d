#include "fields/layout/fortran_source.h"

#include <ctype.h>

#include "base/buffer.h"

enum {
    CONTINUATION_COLUMN = 5, /* counted from 0 */
    LAST_COLUMN = 72,
    CARD_COLUMNS = 80,
    MOST_DEPTH = 30,
};

typedef struct {
    FortranStatements statements;
    Arena *arena;
    Buffer text;
    Place place;
    char quote;
} Cutter;

static void end_statement(Cutter *cutter)
{
    if (cutter->text.length)
        ARRAY_PUSH(&cutter->statements,
                   (FortranStatement){arena_copy_text(cutter->arena, buffer_text(&cutter->text)),
                                      cutter->place});
    cutter->text.length = 0;
    cutter->quote = 0;
}

/* A statement that starts in column 1 shows that columns have no meaning. */
static bool is_free_form(Text source)
{
    for (Place line = {0}; item_take_line(&source, &line);) {
        Text trimmed = text_trim(line.source);
        if (trimmed.start <= line.source.start + CONTINUATION_COLUMN &&
            !memchr(line.source.start, '\t', (size_t)(trimmed.start - line.source.start)) &&
            text_starts_with_ignoring_case(trimmed, TEXT("STRUCTURE")))
            return true;
    }
    return false;
}

static bool is_comment(Text line, bool is_free)
{
    char first = text_upper(line.start[0]);
    if (!is_free)
        return first == 'C' || first == 'D' || first == '*' || first == '!';
    return first == '*' || (first == 'C' && (line.length == 1 || !isalpha((uint8_t)line.start[1])));
}

/* A directive is a comment whose first character is followed by DEC$. */
static bool take_directive(Text *line)
{
    Text rest = text_trim(*line);
    bool has_mark =
        rest.length &&
        (rest.start[0] == '!' ||
         (rest.start == line->start && (rest.start[0] == '*' || text_upper(rest.start[0]) == 'C')));
    rest = text_slice(rest, 1, SIZE_MAX);
    if (!has_mark || !fortran_take(&rest, "DEC$"))
        return false;
    *line = rest;
    return true;
}

/* A card's sequence number fills the columns after the 72nd. */
static Text without_sequence_number(Text line)
{
    Text margin = text_slice(line, LAST_COLUMN, SIZE_MAX);
    bool has_number = line.length == CARD_COLUMNS && line.start[LAST_COLUMN - 1] == ' ' &&
                      isdigit((uint8_t)margin.start[margin.length - 1]);
    return has_number ? text_slice(line, 0, LAST_COLUMN) : line;
}

/* Takes the label and continuation fields. True if the line continues a statement. */
static bool take_fixed_fields(Text *line)
{
    size_t at = 0;
    while (at < line->length && at < CONTINUATION_COLUMN &&
           (line->start[at] == ' ' || isdigit((uint8_t)line->start[at])))
        at++;
    bool is_tab = at < line->length && line->start[at] == '\t';
    at += is_tab;
    char mark = at < line->length ? line->start[at] : ' ';
    bool continues = is_tab ? mark >= '1' && mark <= '9'
                            : at == CONTINUATION_COLUMN && mark != ' ' && mark != '0';
    *line = text_slice(*line, at + (continues || (!is_tab && mark == '0')), SIZE_MAX);
    return continues;
}

/* True if the line ends in an ampersand. */
static bool add_line(Cutter *cutter, Text line, Place place)
{
    bool has_ampersand = false;
    for (size_t i = 0; i < line.length && (cutter->quote || line.start[i] != '!'); i++) {
        char character = line.start[i];
        if (!cutter->quote && isspace((uint8_t)character))
            continue;
        has_ampersand = !cutter->quote && character == '&';
        if (!cutter->text.length)
            cutter->place = place;
        if (cutter->quote ? character == cutter->quote : character == '\'' || character == '"')
            cutter->quote = cutter->quote ? 0 : character;
        if (!cutter->quote && character == ';')
            end_statement(cutter);
        else if (!has_ampersand)
            buffer_append_byte(&cutter->text, (uint8_t)character);
    }
    return has_ampersand;
}

FortranStatements fortran_source_read(Text source, Arena *arena)
{
    Cutter cutter = {.arena = arena};
    bool is_free = is_free_form(source), had_ampersand = false;
    for (Place place = {0}; item_take_line(&source, &place);) {
        Text line = is_free ? place.source : without_sequence_number(place.source);
        if (take_directive(&line)) {
            end_statement(&cutter);
            buffer_append_text(&cutter.text, TEXT(FORTRAN_DIRECTIVE));
            cutter.place = place;
            add_line(&cutter, line, place);
            continue;
        }
        Text trimmed = text_trim(line);
        if (!trimmed.length || is_comment(line, is_free) ||
            (trimmed.start[0] == '!' &&
             (is_free || trimmed.start != line.start + CONTINUATION_COLUMN)))
            continue;
        bool continues = (!is_free && take_fixed_fields(&line)) || had_ampersand;
        if (!continues)
            end_statement(&cutter);
        had_ampersand = add_line(&cutter, line, place);
    }
    end_statement(&cutter);
    buffer_free(&cutter.text);
    return cutter.statements;
}

bool fortran_take(Text *rest, const char *word)
{
    return text_starts_with_ignoring_case(*rest, text_of(word)) &&
           text_take(rest, strlen(word), &(Text){0});
}

Text fortran_take_name(Text *rest)
{
    size_t length = 0;
    for (; length < rest->length; length++) {
        uint8_t character = (uint8_t)rest->start[length];
        if (!(length ? isalnum(character) : isalpha(character)) && character != '_' &&
            character != '$')
            break;
    }
    Text name = {0};
    text_take(rest, length, &name);
    return name;
}

void fortran_skip_to(Text *rest, const char *ends)
{
    size_t at = 0, depth = 0;
    for (char quote = 0; at < rest->length; at++) {
        char character = rest->start[at];
        if (!quote && !depth && character && strchr(ends, character))
            break;
        if (quote ? character == quote : character == '\'' || character == '"')
            quote = quote ? 0 : character;
        if (!quote && (character == '(' || (character == ')' && depth)))
            depth += character == '(' ? 1 : -1;
    }
    *rest = text_slice(*rest, at, SIZE_MAX);
}

typedef struct {
    Text *rest;
    const FortranParameters *parameters;
    unsigned depth;
} Expression;

static bool is_in_range(long value)
{
    return value >= INT32_MIN && value <= INT32_MAX;
}

static bool take_sum(Expression *expression, long *value);

static bool take_digits(Text *rest, int radix, long *value)
{
    static const char digits[] = "0123456789ABCDEF";
    size_t length = 0;
    for (*value = 0; length < rest->length && is_in_range(*value); length++) {
        const char *digit = memchr(digits, text_upper(rest->start[length]), (size_t)radix);
        if (!digit)
            break;
        *value = *value * radix + (digit - digits);
    }
    return length && is_in_range(*value) && text_take(rest, length, &(Text){0});
}

/* Decimal, or as in '1F'X and '37'O. */
static bool take_constant(Text *rest, long *value)
{
    if (!fortran_take(rest, "'"))
        return take_digits(rest, 10, value);
    Text start = *rest;
    if (take_digits(rest, 16, value) && fortran_take(rest, "'X"))
        return true;
    *rest = start;
    return take_digits(rest, 8, value) && fortran_take(rest, "'O");
}

/* Each routine of a source may define a name anew, so the last definition counts. */
static bool take_primary(Expression *expression, long *value)
{
    Text *rest = expression->rest, name = fortran_take_name(rest);
    for (size_t i = expression->parameters->count; i--;) {
        const FortranParameter *parameter = &expression->parameters->items[i];
        *value = parameter->value;
        if (text_equal_ignoring_case(parameter->name, name))
            return true;
    }
    if (!name.length && fortran_take(rest, "(")) {
        bool is_taken = expression->depth++ < MOST_DEPTH && take_sum(expression, value);
        expression->depth--;
        return is_taken && fortran_take(rest, ")");
    }
    return !name.length && take_constant(rest, value);
}

static bool take_power(Expression *expression, long *value)
{
    long exponent = 1;
    if (!take_primary(expression, value) ||
        (fortran_take(expression->rest, "**") && !take_primary(expression, &exponent)) ||
        exponent < 0 || exponent > 31)
        return false;
    long base = *value;
    for (*value = 1; exponent-- && is_in_range(*value);)
        *value *= base;
    return is_in_range(*value);
}

static bool take_product(Expression *expression, long *value)
{
    if (!take_power(expression, value))
        return false;
    for (long factor; is_in_range(*value);) {
        bool divides = fortran_take(expression->rest, "/");
        if (!divides && !fortran_take(expression->rest, "*"))
            return true;
        if (!take_power(expression, &factor) || (divides && !factor))
            return false;
        *value = divides ? *value / factor : *value * factor;
    }
    return false;
}

static bool take_sum(Expression *expression, long *value)
{
    *value = 0;
    for (bool is_first = true; is_in_range(*value); is_first = false) {
        long term;
        bool subtracts = fortran_take(expression->rest, "-");
        if (!subtracts && !fortran_take(expression->rest, "+") && !is_first)
            return true;
        if (!take_product(expression, &term))
            return false;
        *value += subtracts ? -term : term;
    }
    return false;
}

bool fortran_take_integer(Text *rest, const FortranParameters *parameters, long *value)
{
    return take_sum(&(Expression){rest, parameters}, value);
}

bool fortran_take_primary(Text *rest, const FortranParameters *parameters, long *value)
{
    return take_primary(&(Expression){rest, parameters}, value);
}
