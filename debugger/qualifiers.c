#include "debugger/qualifiers.h"

#include "debugger/expression.h"

typedef struct {
    const char *name;
    unsigned bit;
    unsigned radix;
    const char *type;
} Qualifier;

/* A shortened qualifier selects the first of the command's that starts so. The names of the types
 * themselves come before all of these. */
static const Qualifier qualifiers[] = {
    {"into", QUALIFIER_INTO},
    {"over", QUALIFIER_OVER},
    {"instruction", QUALIFIER_INSTRUCTION},
    {"line", QUALIFIER_LINE},
    {"return", QUALIFIER_RETURN},
    {"call", QUALIFIER_CALL},
    {"branch", QUALIFIER_BRANCH},
    {"source", QUALIFIER_SOURCE},
    {"all", QUALIFIER_ALL},
    {"after", QUALIFIER_AFTER},
    {"temporary", QUALIFIER_TEMPORARY},
    {"silent", QUALIFIER_SILENT},
    {"exception", QUALIFIER_EXCEPTION},
    {"input", QUALIFIER_INPUT},
    {"output", QUALIFIER_OUTPUT},
    {"address", QUALIFIER_DETAIL},
    {"type", QUALIFIER_DETAIL},
    {"condition_value", QUALIFIER_DETAIL},
    {"hexadecimal", QUALIFIER_RADIX, 16},
    {"decimal", QUALIFIER_RADIX, 10},
    {"octal", QUALIFIER_RADIX, 8},
    {"binary", QUALIFIER_RADIX, 2},
    {"ascid", QUALIFIER_TYPE, .type = "string"},
    {"condition_value", QUALIFIER_TYPE, .type = "status"},
    {"longword", QUALIFIER_TYPE, .type = "long"},
    {"quadword", QUALIFIER_TYPE, .type = "quad"},
    {"octaword", QUALIFIER_TYPE, .type = "octa"},
    {"f_float", QUALIFIER_TYPE, .type = "float"},
    {"date_time", QUALIFIER_TYPE, .type = "time"},
};

const char *qualifiers_radix_name(unsigned radix)
{
    const Qualifier *qualifier = qualifiers;
    while (qualifier->radix != radix)
        qualifier++;
    return qualifier->name;
}

static bool decode(Text word, unsigned allowed, Operands *operands, unsigned *bit)
{
    *bit = QUALIFIER_TYPE;
    if (allowed & QUALIFIER_TYPE && value_type(word)) {
        operands->type = value_type(word);
        return true;
    }
    for (const Qualifier *known = qualifiers; known < qualifiers + COUNT_OF(qualifiers); known++) {
        if (!(known->bit & allowed) || !words_abbreviate(word, known->name))
            continue;
        *bit = known->bit;
        operands->radix = known->radix ? known->radix : operands->radix;
        operands->type = known->type ? value_type(text_of(known->type)) : operands->type;
        return true;
    }
    return false;
}

/* The number of /AFTER:3 or /ASCII:5. */
static bool take_number(Debugger *debugger, Text word, unsigned bit, Operands *operands)
{
    bool is_after = bit == QUALIFIER_AFTER;
    if (!words_take(&operands->rest, ':') && !(is_after && words_take(&operands->rest, '=')))
        return !is_after || debugger_fail(debugger, "/after needs a count, as in /after:3");
    if (!is_after && !(bit == QUALIFIER_TYPE && operands->type->takes_length))
        return debugger_fail(debugger, "/%.*s takes no value", TEXT_ARGS(word));
    unsigned *number = is_after ? &operands->after : &operands->length;
    unsigned most = is_after ? INT32_MAX : UINT16_MAX;
    return expression_decimal(debugger, &operands->rest, number) &&
           ((*number && *number <= most) ||
            debugger_fail(debugger, "the number must be from 1 to %u", most));
}

static bool reject(Debugger *debugger, Text word, unsigned allowed)
{
    if (allowed & QUALIFIER_TYPE)
        return debugger_fail(debugger, "unknown type '%.*s'; 'help' lists them", TEXT_ARGS(word));
    return debugger_fail(debugger, "this command does not take '%.*s'", TEXT_ARGS(word));
}

bool qualifiers_take(Debugger *debugger, unsigned allowed, Operands *operands)
{
    for (Text rest = operands->rest; allowed && words_take(&rest, '/'); rest = operands->rest) {
        Text word = words_next(&rest);
        unsigned bit;
        if (!decode(word, allowed, operands, &bit)) {
            /* The FILE of a FILE:LINE may be a host path. */
            bool is_path = allowed & QUALIFIER_EXCEPTION && words_span(rest, ":") < rest.length &&
                           words_span(rest, ":") < words_span(rest, " ") &&
                           (words_take(&rest, '/') || memchr(word.start, '.', word.length));
            return is_path || reject(debugger, word, allowed);
        }
        operands->rest = rest;
        operands->qualifiers |= bit;
        if (!take_number(debugger, word, bit, operands))
            return false;
    }
    return true;
}

bool qualifiers_take_keyword(Debugger *debugger, unsigned allowed, Operands *operands)
{
    Text word = words_next(&operands->rest);
    unsigned bit;
    if (!decode(word, allowed, operands, &bit))
        return word.length ? reject(debugger, word, allowed)
                           : debugger_fail(debugger, "a keyword is missing");
    operands->qualifiers |= bit;
    return true;
}
