/* A formal matches a whole symbol anywhere in a line, in strings and comments too, and takes one
 * apostrophe on each side with it. There are two exceptions. A symbol cannot start with a digit, so
 * the N of 1N is a formal. And a delimited string in a string operator, as in %LENGTH(<X>), is
 * taken as written: a formal in it is replaced only between apostrophes. */
#include "macros/formals.h"

#include <sys/param.h>

#include "lexer/source.h"
#include "macros/arguments.h"
#include "macros/functions.h"
#include "macros/sites.h"

typedef struct {
    MacroProcessor *processor;
    Macro *macro;
    uint64_t lengths; /* a bit for the length of each formal, which spares most words a look-up */
    Text line;
    unsigned line_number;
    unsigned parentheses;    /* how many are open, from that of a string operator inwards */
    const char *literal_end; /* of the last delimited string in a string operator */
} Search;

static void add_piece(Macro *macro, const char *start, const char *end, uint16_t formal)
{
    ARRAY_PUSH(&macro->pieces,
               (Piece){(uint32_t)(start - macro->body.data), (uint16_t)(end - start), formal});
}

static bool has_operator(Text string)
{
    for (Cursor cursor = cursor_over(string); cursor.at < cursor.end;)
        if (*cursor.at++ == '%' && functions_pass_name(&cursor))
            return true;
    return false;
}

/* The cursor is at an operand of a string operator. A string that holds another operator is left
 * to be worked out. After a malformed one, the rest of the line is not searched for more. */
static void note_literal(Search *search, Cursor cursor)
{
    Argument string;
    char first = cursor_peek(&cursor);
    if (first != '<' && first != '^')
        return;
    if (argument_read(&cursor, &string) && strchr(",)", cursor_peek(&cursor)) &&
        !has_operator(string.text))
        search->literal_end = cursor.at;
    else
        search->parentheses = 0;
}

/* Passes one character that is no part of a symbol, or the name of a string operator. */
static void pass_mark(Search *search, Cursor *cursor)
{
    char mark = *cursor->at++;
    if (!search->macro->has_percent_sign || cursor->at <= search->literal_end)
        return;
    if (mark == '%' && functions_pass_name(cursor)) {
        search->parentheses++;
        note_literal(search, *cursor);
    } else if (search->parentheses && mark == ',') {
        note_literal(search, *cursor);
    } else if (search->parentheses) {
        search->parentheses += (mark == '(') - (mark == ')');
    }
}

static void warn_of_literal(const Search *search, Text word)
{
    Reports *reports = search->processor->setup.reports;
    if (search->macro->is_system)
        return;
    reports_add(reports, SEVERITY_WARNING, macro_processor_site(search->processor, NULL),
                "LITERALARG",
                "on line %u of %s, %.*s is not replaced by its actual, since a string operator "
                "takes a delimited string as written; leave out the delimiters",
                search->line_number, search->macro->file, TEXT_ARGS(word));
}

/* The number of the formal that the word is, from 1, or 0. */
static uint16_t formal_of(const Search *search, Text word)
{
    if (!(search->lengths >> MIN(word.length, LIMIT_SYMBOL_LENGTH) & 1))
        return 0;
    const Identifier *name = identifiers_find(search->processor->setup.identifiers, word);
    if (!name || !name->formal)
        return 0;
    if (word.start >= search->literal_end ||
        (word.start[-1] == '\'' && word.start[word.length] == '\''))
        return name->formal;
    warn_of_literal(search, word);
    return 0;
}

static void cut_line(Search *search)
{
    Cursor cursor = cursor_over(search->line);
    const char *start = search->literal_end = cursor.at;
    search->parentheses = 0;
    while (search->lengths && cursor.at < cursor.end) {
        if (!character_is(*cursor.at, CHARACTER_SYMBOL)) {
            pass_mark(search, &cursor);
            continue;
        }
        cursor_span(&cursor, CHARACTER_DIGIT);
        Text word = cursor_span(&cursor, CHARACTER_SYMBOL);
        uint16_t formal = formal_of(search, word);
        if (!formal)
            continue;
        add_piece(search->macro, start, word.start - (word.start > start && word.start[-1] == '\''),
                  formal);
        start = cursor.at += cursor.at < cursor.end && *cursor.at == '\'';
    }
    add_piece(search->macro, start, cursor.end, 0);
}

void formals_find(MacroProcessor *processor, Macro *macro)
{
    Search search = {processor, macro, .line_number = macro->line};
    for (size_t i = macro->formals.count; i > 0; i--) {
        Identifier *name = macro->formals.items[i - 1].name;
        name->formal = (uint16_t)i;
        search.lengths |= UINT64_C(1) << name->text.length;
    }
    macro->has_percent_sign = memchr(macro->body.data, '%', macro->body.length);
    for (Text lines = buffer_text(&macro->body); lines.length;) {
        search.line = source_take_line(&lines);
        search.line_number++;
        cut_line(&search);
    }
    ARRAY_FOR_EACH (formal, &macro->formals)
        formal->name->formal = 0;
    processor->memory += macro->pieces.capacity * sizeof(Piece);
}
