#include "debugger/condition.h"

#include "debugger/expression.h"

enum {
    DEEPEST_NESTING = 100
};

enum {
    LESS = 1,
    EQUAL = 2,
    GREATER = 4,
};

/* The VMS debugger's operators for MACRO-32, and C's. An operator such as <= comes before <. */
static const struct {
    const char *name, *sign;
    unsigned outcomes;
} comparisons[] = {
    {"EQL", "==", EQUAL},        {"NEQ", "!=", LESS | GREATER},
    {"LEQ", "<=", LESS | EQUAL}, {"GEQ", ">=", GREATER | EQUAL},
    {"LSS", "<", LESS},          {"GTR", ">", GREATER},
    {"EQL", "=", EQUAL},
};

typedef struct {
    Debugger *debugger;
    Text rest;
    bool is_trial;
    unsigned depth;
} Parser;

static bool take_sign(Parser *parser, const char *sign)
{
    Text rest = text_trim(parser->rest);
    bool is_next = text_starts_with_ignoring_case(rest, text_of(sign));
    if (is_next)
        parser->rest = text_slice(rest, strlen(sign), rest.length);
    return is_next;
}

static bool take_word(Parser *parser, const char *name, const char *suffix)
{
    Text rest = parser->rest, word = words_next(&rest);
    bool is_next = word.length == strlen(name) + strlen(suffix) &&
                   text_starts_with_ignoring_case(word, text_of(name)) &&
                   text_ends_with_ignoring_case(word, text_of(suffix));
    if (is_next)
        parser->rest = rest;
    return is_next;
}

static bool disjunction(Parser *parser, uint32_t *value);

static bool comparand(Parser *parser, uint32_t *value)
{
    if (!words_take(&parser->rest, '('))
        return expression_comparand(parser->debugger, &parser->rest, parser->is_trial, value);
    return disjunction(parser, value) &&
           (words_take(&parser->rest, ')') || debugger_fail(parser->debugger, "a ')' is missing"));
}

static bool comparison(Parser *parser, uint32_t *value)
{
    if (!comparand(parser, value))
        return false;
    for (size_t i = 0; i < COUNT_OF(comparisons); i++) {
        bool is_unsigned = take_word(parser, comparisons[i].name, "U");
        if (!is_unsigned && !take_word(parser, comparisons[i].name, "") &&
            !take_sign(parser, comparisons[i].sign))
            continue;
        uint32_t right = 0;
        if (!comparand(parser, &right))
            return false;
        bool is_less = is_unsigned ? *value < right : (int32_t)*value < (int32_t)right;
        *value = (comparisons[i].outcomes & (*value == right ? EQUAL
                                             : is_less       ? LESS
                                                             : GREATER)) != 0;
        break;
    }
    return true;
}

static bool negation(Parser *parser, uint32_t *value)
{
    if (parser->depth++ == DEEPEST_NESTING)
        return debugger_fail(parser->debugger, "the condition is nested more than %u deep",
                             DEEPEST_NESTING);
    bool is_negated = take_word(parser, "NOT", "");
    bool is_sound = (is_negated ? negation : comparison)(parser, value);
    if (is_negated)
        *value = !*value;
    parser->depth--;
    return is_sound;
}

/* AND works on bits, so R0 AND 1 tests a status. Once the left side is 0 the right side is only
 * checked, so that "R1 NEQ 0 AND @R1 EQL 5" is safe. */
static bool conjunction(Parser *parser, uint32_t *value)
{
    bool was_trial = parser->is_trial, is_sound = negation(parser, value);
    for (bool is_logical;
         is_sound && ((is_logical = take_sign(parser, "&&")) || take_word(parser, "AND", ""));) {
        uint32_t right = 0;
        parser->is_trial |= !*value;
        is_sound = negation(parser, &right);
        *value = is_logical ? *value && right : *value & right;
    }
    parser->is_trial = was_trial;
    return is_sound;
}

static bool disjunction(Parser *parser, uint32_t *value)
{
    bool was_trial = parser->is_trial, is_sound = conjunction(parser, value);
    for (bool is_exclusive; is_sound && ((is_exclusive = take_word(parser, "XOR", "")) ||
                                         take_word(parser, "OR", "") || take_sign(parser, "||"));) {
        uint32_t right = 0;
        parser->is_trial = was_trial || (*value && !is_exclusive);
        is_sound = conjunction(parser, &right);
        *value = is_exclusive ? *value ^ right : *value | right;
    }
    parser->is_trial = was_trial;
    return is_sound;
}

bool condition_evaluate(Debugger *debugger, Text text, bool is_trial, bool *holds)
{
    Parser parser = {debugger, text, is_trial};
    uint32_t value = 0;
    bool is_sound = disjunction(&parser, &value) && expression_end(debugger, &parser.rest);
    *holds = value;
    return is_sound;
}
