#include "fields/values/spelling.h"

#include <ctype.h>

#define NO_NUMBER "is not a number"

enum {
    GROUP_DIGITS = 3,
    HUGE_EXPONENT = 100000,
};

/* Each list ends with NULL. */
static const char *const blanks[] = {" ", "\t", "\u00A0", "\u2009", "\u202F", NULL};
static const char *const minuses[] = {"-", "\u2212", NULL};
static const char *const pluses[] = {"+", NULL};
static const char *const currencies[] = {"$", "\u00A3", "\u00A5", "\u20AC", NULL};
static const char *const apostrophes[] = {"'", "\u2019", NULL};

static bool take_first(Text *text, const char *const *choices)
{
    for (Text taken; text->length && *choices; choices++)
        if (text->start[0] == **choices && text_starts_with_ignoring_case(*text, text_of(*choices)))
            return text_take(text, strlen(*choices), &taken);
    return false;
}

static bool take_last(Text *text, const char *const *choices)
{
    for (; text->length && *choices; choices++) {
        if (text_ends_with_ignoring_case(*text, text_of(*choices))) {
            text->length -= strlen(*choices);
            return true;
        }
    }
    return false;
}

static bool starts_with_digit(Text text)
{
    return text.length && isdigit((uint8_t)text.start[0]);
}

static bool ends_with_digit(Text text)
{
    return text.length && isdigit((uint8_t)text.start[text.length - 1]);
}

Text spelling_trim(Text text)
{
    while ((!starts_with_digit(text) && take_first(&text, blanks)) ||
           (!ends_with_digit(text) && take_last(&text, blanks)))
        continue;
    return text;
}

/* Takes a sign and a currency's symbol from either end. Brackets mean minus. */
static bool take_affixes(Text *text, bool *is_negative)
{
    unsigned signs = 0, symbols = 0;
    while (*text = spelling_trim(*text), !starts_with_digit(*text) || !ends_with_digit(*text)) {
        if (text->length > 2 && text->start[0] == '(' && text->start[text->length - 1] == ')') {
            *text = text_slice(*text, 1, text->length - 2);
            signs++, *is_negative = true;
        } else if (take_first(text, minuses) || take_last(text, minuses)) {
            signs++, *is_negative = true;
        } else if (take_first(text, pluses) || take_last(text, pluses)) {
            signs++;
        } else if (take_first(text, currencies) || take_last(text, currencies)) {
            symbols++;
        } else {
            break;
        }
    }
    return signs <= 1 && symbols <= 1;
}

/* The marks between a number's digits. A blank stands for any that can only group them. */
typedef struct {
    unsigned count;
    char first, last;
    size_t first_place, last_place; /* how many digits come before it */
    bool is_irregular;              /* those before the last are not alike, or not evenly spaced */
} Marks;

static void add_mark(Marks *marks, char mark, size_t place)
{
    size_t group = place - marks->last_place;
    if (!marks->count++) {
        marks->first = mark;
        marks->first_place = place;
    } else if (marks->last != marks->first || group > GROUP_DIGITS ||
               group < (mark == marks->first ? GROUP_DIGITS - 1 : GROUP_DIGITS)) {
        marks->is_irregular = true; /* India has groups of two, but for the last */
    }
    marks->last = mark;
    marks->last_place = place;
}

static Marks take_digits_and_marks(Text *text, Buffer *digits)
{
    Marks marks = {0};
    for (Text taken; text->length;) {
        char next = text->start[0];
        if (isdigit((uint8_t)next))
            buffer_append_byte(digits, (uint8_t)next);
        else if (next == '.' || next == ',')
            add_mark(&marks, next, digits->length);
        else if (take_first(text, blanks) || take_first(text, apostrophes)) {
            add_mark(&marks, ' ', digits->length);
            continue;
        } else
            break;
        text_take(text, 1, &taken);
    }
    return marks;
}

/* Fortran writes D and Q for E. */
static bool take_exponent(Text text, long *exponent)
{
    if (!text.start[0] || !strchr("EDQ", text_upper(text.start[0])))
        return false;
    text = text_slice(text, 1, SIZE_MAX);
    bool is_negative = !take_first(&text, pluses) && take_first(&text, minuses);
    for (size_t i = 0; i < text.length; i++) {
        if (!isdigit((uint8_t)text.start[i]))
            return false;
        if (*exponent < HUGE_EXPONENT)
            *exponent = *exponent * 10 + (text.start[i] - '0');
    }
    if (is_negative)
        *exponent = -*exponent;
    return text.length;
}

static char other_mark(char mark)
{
    return mark == '.' ? ',' : '.';
}

/* The decimal mark of a number such as 1.234 or 1,234; 0 if that is open. */
static char settle_doubt(const Spelling *spelling, char mark, bool is_whole)
{
    if (spelling->decimal_mark)
        return spelling->decimal_mark;
    return spelling->prefers_point && (mark == '.' || is_whole) ? '.' : 0;
}

/* Gives the number of digits after the decimal mark. */
static const char *count_places(Spelling *spelling, const Marks *marks, Text digits, bool is_whole,
                                size_t *places)
{
    size_t tail = digits.length - marks->last_place;
    bool starts_as_group =
        marks->first_place && marks->first_place <= GROUP_DIGITS && digits.start[0] != '0';
    bool may_be_groups = starts_as_group && tail == GROUP_DIGITS && marks->last == marks->first;
    bool may_be_decimal = marks->last != ' ' &&
                          (marks->count == 1 || (starts_as_group && marks->last != marks->first));
    if (marks->is_irregular || (!may_be_groups && !may_be_decimal))
        return NO_NUMBER;
    if (marks->last == ' ')
        return NULL;
    char mark = may_be_groups && may_be_decimal ? settle_doubt(spelling, marks->last, is_whole)
                : may_be_decimal                ? marks->last
                                                : other_mark(marks->last);
    if (!mark)
        return "may have a decimal mark or a thousands mark; give --decimal point or --decimal "
               "comma";
    if (spelling->decimal_mark && spelling->decimal_mark != mark)
        return mark == '.' ? "is written for a decimal point, in a table with decimal commas"
                           : "is written for a decimal comma, in a table with decimal points";
    spelling->decimal_mark = mark;
    *places = mark == marks->last ? tail : 0;
    return NULL;
}

const char *spelling_read_number(Spelling *spelling, Text text, bool is_whole, Buffer *room,
                                 ExactNumber *number)
{
    *number = (ExactNumber){0};
    room->length = 0;
    if (!take_affixes(&text, &number->is_negative))
        return NO_NUMBER;
    Marks marks = take_digits_and_marks(&text, room);
    number->digits = buffer_text(room);
    if (!room->length || (text.length && !take_exponent(text, &number->exponent)))
        return NO_NUMBER;
    if (text.length && marks.count == 1)
        marks.first_place = 0; /* before an exponent, it groups nothing */
    size_t places = 0;
    const char *fault =
        marks.count ? count_places(spelling, &marks, number->digits, is_whole, &places) : NULL;
    number->exponent -= (long)places;
    return fault;
}
