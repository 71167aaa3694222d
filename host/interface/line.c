/* A recursive descent over the characters. The first mistake in a line is reported and ends it. */
#include "host/interface/line.h"

#include <ctype.h>
#include <setjmp.h>

#include "base/memory.h"
#include "vax/object/language.h"

enum {
    LONGEST_HOST_NAME = 200,
    JSB_REGISTERS = 12,
    LONGWORD = 4,
    MOST_FLOAT_VALUES = 8, /* as the host has registers for */
};

typedef struct {
    Place place;
    const char *at, *end;
    Arena *arena;
    Diagnostics *diagnostics;
    jmp_buf failure;
} Parser;

/* A signature while it is read. A length may name an argument that is still to come. */
typedef struct {
    Signature *signature;
    Argument arguments[SIGNATURE_MOST_ARGUMENTS + 1]; /* the first is kept for a string result */
    Text factor_names[SIGNATURE_MOST_ARGUMENTS + 1][LENGTH_MOST_FACTORS];
    unsigned first, end, first_optional;
} Draft;

static const struct {
    const char *word;
    Role role;
    bool is_jsb;
} roles[] = {
    {"jsb", ROLE_ROUTINE, true}, {"c", ROLE_C},       {"fortran", ROLE_FORTRAN},
    {"common", ROLE_COMMON},     {"data", ROLE_DATA},
};

__attribute__((format(printf, 3, 4))) static _Noreturn void fail(Parser *parser, const char *at,
                                                                 const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    parser->place.column = at - parser->place.source.start + 1;
    diagnostics_report_list(parser->diagnostics, SEVERITY_ERROR, parser->place, "INTERFACE", format,
                            arguments);
    va_end(arguments);
    longjmp(parser->failure, true);
}

static void skip_blanks(Parser *parser)
{
    while (parser->at < parser->end && (*parser->at == ' ' || *parser->at == '\t'))
        parser->at++;
}

static bool sees(const Parser *parser, const char *mark)
{
    return text_starts_with_ignoring_case((Text){parser->at, parser->end - parser->at},
                                          text_of(mark));
}

static bool take(Parser *parser, const char *mark)
{
    if (!sees(parser, mark))
        return false;
    parser->at += strlen(mark);
    return true;
}

static Text take_word(Parser *parser, const char *marks, const char *what)
{
    const char *start = parser->at;
    while (parser->at<parser->end && * parser->at> 0 &&
           (isalnum(*parser->at) || strchr(marks, *parser->at)))
        parser->at++;
    if (parser->at == start)
        fail(parser, start, "expected %s", what);
    return (Text){start, parser->at - start};
}

static const Kind *take_kind(Parser *parser)
{
    Text name = take_word(parser, "_", "a kind, such as long or string");
    const Kind *kind = kind_find(name);
    if (kind)
        return kind;
    Text meant = kind_suggest(name);
    if (meant.length)
        fail(parser, name.start, "there is no kind %.*s; did you mean %.*s?", TEXT_ARGS(name),
             TEXT_ARGS(meant));
    fail(parser, name.start, "there is no kind %.*s", TEXT_ARGS(name));
}

/* The number that a word spells, or -1. */
static int64_t number_of(Text word)
{
    int64_t number = word.length ? 0 : -1;
    for (size_t i = 0; i < word.length; i++) {
        if (!isdigit(word.start[i]) || number > FIELDS_LARGEST)
            return -1;
        number = number * 10 + (word.start[i] - '0');
    }
    return number > FIELDS_LARGEST ? -1 : number;
}

static void take_length(Parser *parser, Argument *argument, Text names[LENGTH_MOST_FACTORS])
{
    if (!kind_is_datum(argument->kind))
        fail(parser, parser->at - 1, "there is no array of the kind %s", argument->kind->name);
    argument->is_array = true;
    skip_blanks(parser);
    if (!take(parser, "*") && !sees(parser, "]")) {
        do {
            skip_blanks(parser);
            if (argument->factor_count == LENGTH_MOST_FACTORS)
                fail(parser, parser->at, "a length has at most %d factors", LENGTH_MOST_FACTORS);
            names[argument->factor_count++] =
                take_word(parser, "_$+", "a number, an argument's name or *");
            skip_blanks(parser);
        } while (take(parser, "*"));
    }
    if (!argument->factor_count && argument->kind->passing == PASS_FLOAT)
        fail(parser, parser->at - 1,
             "floating numbers are converted, so their array needs a length");
    skip_blanks(parser);
    if (!take(parser, "]"))
        fail(parser, parser->at, "expected ] after the length");
}

static void take_signature(Parser *parser, Signature *signature, bool is_nested);

static void take_argument(Parser *parser, Draft *draft, bool is_nested)
{
    if (draft->end == COUNT_OF(draft->arguments) - 1)
        fail(parser, parser->at, "a line has at most %d arguments", SIGNATURE_MOST_ARGUMENTS - 1);
    Argument *argument = &draft->arguments[draft->end];
    *argument = (Argument){take_word(parser, "_$", "an argument"), kind_find(TEXT("value"))};
    if (isdigit(argument->name.start[0]))
        fail(parser, argument->name.start, "an argument's name cannot start with a digit");
    for (unsigned i = 1; i < draft->end; i++)
        if (text_equal_ignoring_case(draft->arguments[i].name, argument->name))
            fail(parser, argument->name.start, "there is already an argument %.*s",
                 TEXT_ARGS(argument->name));
    if (take(parser, ":")) {
        argument->is_output = take(parser, ">");
        const char *start = parser->at;
        argument->kind = take_kind(parser);
        if (argument->kind->passing == PASS_NOTHING)
            fail(parser, start, "only a result can be none");
        if (take(parser, "["))
            take_length(parser, argument, draft->factor_names[draft->end]);
    }
    if (argument->kind->passing == PASS_ROUTINE && take(parser, "(")) {
        if (is_nested)
            fail(parser, parser->at - 1, "signatures nest only once");
        Signature *callback = ARENA_NEW(parser->arena, Signature);
        take_signature(parser, callback, true);
        argument->callback = callback;
    }
    draft->end++;
}

static void take_arguments(Parser *parser, Draft *draft, bool is_nested)
{
    const char *bracket = NULL;
    for (skip_blanks(parser); parser->at < parser->end; skip_blanks(parser)) {
        if (sees(parser, "->") || sees(parser, ")") || (bracket && sees(parser, "]")))
            break;
        if (draft->signature->repeats)
            fail(parser, parser->at, "only the last argument can repeat");
        if (!bracket && take(parser, "[")) {
            bracket = parser->at - 1;
            draft->first_optional = draft->end;
        } else if (draft->end > 1 && take(parser, "...")) {
            draft->signature->repeats = true;
        } else {
            take_argument(parser, draft, is_nested);
        }
    }
    if (bracket && !take(parser, "]"))
        fail(parser, bracket, "this [ has no ]");
    if (!bracket)
        draft->first_optional = draft->end;
}

static void take_result(Parser *parser, Draft *draft)
{
    skip_blanks(parser);
    draft->signature->result = kind_find(TEXT("long"));
    if (!take(parser, "->"))
        return;
    skip_blanks(parser);
    const char *start = parser->at;
    const Kind *result = draft->signature->result = take_kind(parser);
    if (!result->fortran_type)
        fail(parser, start, "a result cannot be of the kind %s", result->name);
    if (result->passing == PASS_STRING)
        draft->arguments[--draft->first] = (Argument){{start, parser->at - start}, result, true};
}

static uint32_t constant_of(Parser *parser, Text word)
{
    if (number_of(word) < 0)
        fail(parser, word.start, "expected a decimal number up to %d", FIELDS_LARGEST);
    return number_of(word);
}

static Factor find_factor(Parser *parser, const Draft *draft, Text word)
{
    if (isdigit(word.start[0]))
        return (Factor){constant_of(parser, word)};
    const char *plus = memchr(word.start, '+', word.length);
    uint32_t added = 0;
    if (plus) {
        added = constant_of(parser, text_slice(word, plus + 1 - word.start, word.length));
        word.length = plus - word.start;
    }
    for (unsigned i = 1; i < draft->end; i++) {
        const Argument *counter = &draft->arguments[i];
        if (!text_equal_ignoring_case(counter->name, word))
            continue;
        bool is_integer = counter->kind->passing == PASS_NUMBER ||
                          (counter->kind->passing == PASS_REFERENCE && counter->kind->size <= 4);
        if (!is_integer || counter->is_array)
            fail(parser, word.start, "%.*s is no length: that is a value, byte, word or long",
                 TEXT_ARGS(word));
        return (Factor){added, true, i - draft->first};
    }
    fail(parser, word.start, "there is no argument %.*s", TEXT_ARGS(word));
}

/* R0 to R11, or -1. */
static int register_of(Text name)
{
    int64_t number = text_upper(name.start[0]) == 'R' ? number_of(text_slice(name, 1, 3)) : -1;
    return number < JSB_REGISTERS ? (int)number : -1;
}

static void assign_registers(Parser *parser, Draft *draft)
{
    unsigned taken = 0;
    for (unsigned i = draft->first; i < draft->end; i++) {
        Argument *argument = &draft->arguments[i];
        int first = register_of(argument->name);
        if (first < 0)
            fail(parser, argument->name.start,
                 "a JSB routine's arguments are named for their registers, R0 to R11");
        unsigned count = kind_is_by_value(argument->kind) ? argument->kind->size / LONGWORD : 1;
        unsigned mask = ((1u << count) - 1) << first;
        if (mask & taken || first + count > JSB_REGISTERS)
            fail(parser, argument->name.start, "the registers of %.*s are not all free",
                 TEXT_ARGS(argument->name));
        if (i >= draft->first_optional || draft->signature->repeats)
            fail(parser, argument->name.start, "a JSB routine's arguments cannot be left out");
        taken |= mask;
        argument->first_register = first;
    }
}

static void check_argument(Parser *parser, const Draft *draft, const Argument *argument)
{
    const Signature *signature = draft->signature;
    Passing passing = argument->kind->passing;
    if (argument->is_output && kind_is_by_value(argument->kind) && passing != PASS_ADDRESS &&
        (!signature->is_jsb || passing == PASS_ROUTINE))
        fail(parser, argument->name.start, "%.*s is passed by value, so it cannot be written",
             TEXT_ARGS(argument->name));
    if (passing == PASS_FLOAT_VALUE && (draft->first_optional < draft->end || signature->repeats))
        fail(parser, argument->name.start,
             "a routine with optional arguments cannot take a floating number by value");
}

static void take_signature(Parser *parser, Signature *signature, bool is_nested)
{
    Draft draft = {signature, .first = 1, .end = 1};
    take_arguments(parser, &draft, is_nested);
    take_result(parser, &draft);
    skip_blanks(parser);
    if (is_nested ? !take(parser, ")") : parser->at < parser->end)
        fail(parser, parser->at, is_nested ? "expected )" : "expected the end of the line");

    bool names_registers = draft.end > 1 && !is_nested;
    for (unsigned i = 1; i < draft.end; i++)
        names_registers &= register_of(draft.arguments[i].name) >= 0;
    if ((signature->is_jsb |= names_registers))
        assign_registers(parser, &draft);
    for (unsigned i = 1, floats = 0; i < draft.end; i++) {
        Argument *argument = &draft.arguments[i];
        if ((floats += argument->kind->passing == PASS_FLOAT_VALUE) > MOST_FLOAT_VALUES)
            fail(parser, argument->name.start, "at most %d floating numbers can be passed by value",
                 MOST_FLOAT_VALUES);
        check_argument(parser, &draft, argument);
        for (unsigned k = 0; k < argument->factor_count; k++)
            argument->factors[k] = find_factor(parser, &draft, draft.factor_names[i][k]);
    }
    signature->count = draft.end - draft.first;
    signature->required = draft.first_optional - draft.first;
    size_t size = signature->count * sizeof(Argument);
    signature->arguments =
        memcpy(arena_allocate(parser->arena, size + 1), &draft.arguments[draft.first], size);
}

static void check_fields(Parser *parser, const Signature *fields, const char *name)
{
    for (unsigned i = 0; i < fields->count; i++) {
        const Argument *field = &fields->arguments[i];
        bool is_constant = !field->is_array || field->factor_count;
        for (unsigned k = 0; k < field->factor_count; k++)
            is_constant &= !field->factors[k].is_argument;
        if (!kind_is_datum(field->kind) || !is_constant || i >= fields->required)
            fail(parser, field->name.start,
                 "a field is a number or an array of fixed length, such as long, f[10] or char[8]");
    }
    if (fields->repeats || fields->result != kind_find(TEXT("long")))
        fail(parser, name, "data has no result and no repeats");
    if (fields_size(fields) > FIELDS_LARGEST)
        fail(parser, name, "the fields take more than %d MiB", FIELDS_LARGEST >> 20);
}

/* What only a C caller's arguments can be turned into. */
static void check_host_routine(Parser *parser, const Signature *signature)
{
    for (unsigned i = 0; i < signature->count; i++) {
        const Argument *argument = &signature->arguments[i];
        Passing passing = argument->kind->passing;
        if (passing == PASS_ROUTINE || passing == PASS_BLOCK ||
            (passing >= PASS_ITEMS && passing <= PASS_BLOCK_POINTER))
            fail(parser, argument->name.start,
                 "a host routine cannot take the kind %s; use address", argument->kind->name);
    }
}

static void take_role(Parser *parser, Text word, Line *line)
{
    for (size_t i = 0; i < COUNT_OF(roles); i++) {
        if (text_equal_ignoring_case(word, text_of(roles[i].word))) {
            line->role = roles[i].role;
            line->signature.is_jsb = roles[i].is_jsb;
            return;
        }
    }
    fail(parser, word.start,
         "a line starts with a name, or with jsb:, c:, fortran:, common: or data:");
}

static Text copy_in_case(Arena *arena, Text word, char (*change)(char))
{
    Text copy = arena_copy_text(arena, word);
    for (size_t i = 0; i < copy.length; i++)
        ((char *)copy.start)[i] = change(copy.start[i]);
    return copy;
}

static void take_names(Parser *parser, Line *line)
{
    skip_blanks(parser);
    Text word = take_word(parser, "_$.", "a name");
    if (take(parser, ":")) {
        take_role(parser, word, line);
        skip_blanks(parser);
        word = take_word(parser, "_$.", "a name");
    }
    if (word.length > OBJECT_LONGEST_NAME)
        fail(parser, word.start, "a name has at most %d characters", OBJECT_LONGEST_NAME);
    line->place.column = word.start - line->place.source.start + 1;
    line->name = copy_in_case(parser->arena, word, text_upper);
    line->host_name = copy_in_case(parser->arena, word, text_lower);
    skip_blanks(parser);
    if (take(parser, "=")) {
        skip_blanks(parser);
        word = take_word(parser, "_$", "the name that the host uses");
        if (word.length > LONGEST_HOST_NAME)
            fail(parser, word.start, "a name has at most %d characters", LONGEST_HOST_NAME);
        line->host_name = arena_copy_text(parser->arena, word);
    }
}

static void take_line(Parser *parser, Line *line)
{
    take_names(parser, line);
    Signature *signature = &line->signature;
    take_signature(parser, signature, false);
    if (line->role >= ROLE_COMMON)
        check_fields(parser, signature, line->place.source.start + line->place.column - 1);
    else if (line->role != ROLE_ROUTINE)
        check_host_routine(parser, signature);
    for (unsigned i = 0; i < signature->count; i++)
        if (signature->arguments[i].callback)
            check_host_routine(parser, signature->arguments[i].callback);
}

bool line_parse(Place place, Arena *arena, Diagnostics *diagnostics, Line *line)
{
    Parser parser = {place, place.source.start, place.source.start + place.source.length, arena,
                     diagnostics};
    *line = (Line){.place = place};
    if (setjmp(parser.failure))
        return false;
    take_line(&parser, line);
    return true;
}
