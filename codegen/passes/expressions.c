#include "codegen/passes/expressions.h"

#include <assert.h>
#include <sys/param.h>

#include "codegen/passes/parse.h"
#include "codegen/passes/psects.h"
#include "codegen/passes/symbols.h"
#include "codegen/passes/unknown.h"
#include "vax/numbers/float_text.h"

enum {
    LONGWORD_BITS = 32,
    FLOAT_SIGN_BIT = 0x8000,
    DEEPEST_STACK = LIMIT_BRACKET_DEPTH + 2,
};

/* In pass 1, DEC's assembler keeps the sign and the low five bits of a count, so that it lies from
 * -32 to 31. It leaves a later count to the linker, where one beyond that shifts everything out. */
static uint32_t shift(uint32_t value, int32_t count, bool is_late)
{
    if (is_late)
        count = MAX(MIN(count, LONGWORD_BITS), -LONGWORD_BITS);
    else
        count = count < 0 ? count | -LONGWORD_BITS : count % LONGWORD_BITS;
    return count < 0 ? (uint32_t)((int64_t)(int32_t)value >> -count)
                     : (uint32_t)((uint64_t)value << count);
}

static uint32_t calculate(char operation, uint32_t a, uint32_t b, bool is_late)
{
    switch (operation) {
    case '+':
        return a + b;
    case '-':
        return a - b;
    case '*':
        return a * b;
    case '/':
        return b ? (uint32_t)((int64_t)(int32_t)a / (int32_t)b) : a;
    case '@':
        return shift(a, (int32_t)b, is_late);
    case '&':
        return a & b;
    case '!':
        return a | b;
    default:
        return a ^ b;
    }
}

static Value combine(char operation, Value a, Value b, bool is_late)
{
    Value result = {calculate(operation, a.number, b.number, is_late), MAX(a.kind, b.kind),
                    a.kind == VALUE_ABSOLUTE ? b.psect : a.psect};
    if (result.kind != VALUE_RELOCATABLE)
        return result;
    if (operation == '-' && a.kind == b.kind && a.psect == b.psect)
        return value_absolute(result.number);
    bool moves_address =
        operation == '+' ? a.kind != b.kind : operation == '-' && b.kind == VALUE_ABSOLUTE;
    if (!moves_address)
        result.kind = VALUE_COMPLEX;
    return result;
}

static Value value_of(const Step *step)
{
    if (step->kind == STEP_VALUE)
        return step->value;
    if (step->kind == STEP_SYMBOL)
        return step->symbol->value;
    return step->symbol->is_entry ? value_absolute(step->symbol->entry_mask)
                                  : (Value){.kind = VALUE_UNDEFINED};
}

Value expression_run(const Step *steps, size_t count, Evaluation *evaluation)
{
    bool is_late = evaluation->is_late;
    Value stack[DEEPEST_STACK], *top = stack;
    *top = value_of(steps);
    for (const Step *step = steps + 1; step < steps + count; step++) {
        if (step->kind != STEP_OPERATOR) {
            assert(top + 1 < stack + DEEPEST_STACK);
            *++top = value_of(step);
        } else if (step->operation == OPERATOR_NEGATE) {
            *top = combine('-', value_absolute(0), *top, is_late);
        } else if (step->operation == OPERATOR_COMPLEMENT) {
            *top = combine('\\', *top, value_absolute(UINT32_MAX), is_late);
        } else {
            if (step->operation == '/' && top->kind == VALUE_ABSOLUTE && !top->number)
                evaluation->divides_by_zero = true;
            top[-1] = combine(step->operation, top[-1], *top, is_late);
            top--;
        }
    }
    assert(top == stack);
    return *top;
}

static Text spelling(const Assembly *assembly, const Token *token)
{
    return (Text){assembly_at(assembly, token->offset), token->length};
}

static FloatBits convert_float(Assembly *assembly, const Token *token, OperandType type)
{
    bool truncates = type == TYPE_F && assembly->enabled & ENABLE_TRUNCATION;
    Text text = spelling(assembly, token);
    FloatBits bits = 0;
    if (!macro_processor_spend(assembly->macros,
                               type == TYPE_H ? WORK_FOR_AN_H_FLOAT : WORK_FOR_A_FLOAT))
        return bits;
    FloatStatus status = float_parse(type, text, truncates ? FLOAT_TRUNCATE : FLOAT_ROUND, &bits);
    if (status != FLOAT_OK)
        assembly_error(assembly, text.start, "FLTPNTSYNX", "this number is too %s for %c_floating",
                       status == FLOAT_UNDERFLOW ? "small" : "large", text_upper((char)type));
    return bits;
}

static Step step_of_symbol(Assembly *assembly, Symbol *symbol)
{
    symbol_refer(assembly, symbol);
    if (symbol_is_defined(symbol))
        return (Step){STEP_VALUE, .value = symbol->value};
    return (Step){STEP_SYMBOL, .symbol = symbol};
}

static uint32_t number_of(Assembly *assembly, const Token *token)
{
    const char *at = assembly_at(assembly, token->offset);
    if (token->kind == TOKEN_FLOAT_BITS)
        return (uint32_t)convert_float(assembly, token, TYPE_F);
    if (token->kind == TOKEN_FLOAT)
        assembly_error(assembly, at, "FLTPNTSYNX",
                       "a floating-point number cannot stand in an integer expression without ^F");
    else if (token->is_wide)
        assembly_warning(assembly, at, "DATATRUNC", "this constant does not fit in a longword");
    return token->number;
}

static inline Step step_of(Assembly *assembly, const Token *token)
{
    switch (token->kind) {
    case TOKEN_OPERATOR:
        return (Step){STEP_OPERATOR, .operation = (char)token->number};
    case TOKEN_LOCAL_LABEL:
        return step_of_symbol(assembly, symbol_of_local_label(assembly, token->number));
    case TOKEN_SYMBOL:
        if (token->identifier == assembly->dot)
            return (Step){STEP_VALUE, .value = psect_here(assembly)};
        return step_of_symbol(assembly,
                              symbol_of(assembly, token->identifier, spelling(assembly, token)));
    default:
        return (Step){STEP_VALUE, .value = value_absolute(number_of(assembly, token))};
    }
}

static const Token *terms_of(const Assembly *assembly, Expression expression)
{
    return &assembly->parser.terms.items[expression.first];
}

const char *expression_start(const Assembly *assembly, Expression expression)
{
    return assembly_at(assembly, terms_of(assembly, expression)->offset);
}

static inline Value run_pending(Assembly *assembly, Expression expression)
{
    if (assembly->pending.count == 1)
        return value_of(assembly->pending.items);
    Evaluation evaluation = {0};
    Value value = expression_run(assembly->pending.items, assembly->pending.count, &evaluation);
    if (evaluation.divides_by_zero && value.kind <= VALUE_RELOCATABLE) /* else pass 2 reports it */
        assembly_warning(assembly, expression_start(assembly, expression), "DIVBYZERO",
                         "division by zero");
    return value;
}

Value expression_evaluate(Assembly *assembly, Expression expression)
{
    const Token *terms = terms_of(assembly, expression);
    assembly->pending.count = 0;
    for (size_t i = 0; i < expression.count; i++)
        ARRAY_PUSH(&assembly->pending, step_of(assembly, &terms[i]));
    return run_pending(assembly, expression);
}

static bool is_negation(const Token *term)
{
    return term->kind == TOKEN_OPERATOR && term->number == OPERATOR_NEGATE;
}

Value expression_evaluate_pattern(Assembly *assembly, Expression expression)
{
    bool is_negative;
    const Token *term = expression_signed_term(assembly, expression, &is_negative);
    if (!term)
        return expression_evaluate(assembly, expression);
    assembly->pending.count = 0;
    ARRAY_PUSH(&assembly->pending, step_of(assembly, term));
    if (is_negative) {
        ARRAY_PUSH(&assembly->pending, (Step){STEP_VALUE, .value = value_absolute(FLOAT_SIGN_BIT)});
        ARRAY_PUSH(&assembly->pending, (Step){STEP_OPERATOR, .operation = '\\'});
    }
    Value value = run_pending(assembly, expression);
    if (is_negative && value_equal(value, value_absolute(FLOAT_SIGN_BIT)))
        assembly_warning(assembly, expression_start(assembly, expression), "MINUSZERO",
                         "this sets the sign bit of a zero, which makes a reserved operand");
    return value;
}

void expression_keep_steps(Assembly *assembly)
{
    ARRAY_FOR_EACH (step, &assembly->pending)
        ARRAY_PUSH(&assembly->steps, *step);
}

static void report_undefined(Assembly *assembly, Expression expression)
{
    size_t index = 0;
    while (assembly->pending.items[index].kind != STEP_SYMBOL)
        index++;
    if (unknown_excuses_symbol(assembly, assembly->pending.items[index].symbol))
        return;
    Text name = spelling(assembly, &terms_of(assembly, expression)[index]);
    assembly_error(assembly, name.start, "UNDEFSYM", "%.*s must be defined before it is used here",
                   TEXT_ARGS(name));
}

bool expression_require(Assembly *assembly, Expression expression, Need need, Value *value)
{
    *value = expression_evaluate(assembly, expression);
    if (value->kind == VALUE_UNDEFINED) {
        report_undefined(assembly, expression);
        return false;
    }
    if (value->kind == VALUE_RELOCATABLE && need == NEED_NUMBER) {
        assembly_error(assembly, expression_start(assembly, expression), "SYMNOTABS",
                       "this must be an absolute value, not an address");
        return false;
    }
    return true;
}

bool expression_read(Assembly *assembly, Cursor *cursor, Need need, Value *value)
{
    const Parser *parser = &assembly->parser;
    if (!parse_field(assembly, PARSE_EXPRESSION, *cursor))
        return false;
    cursor->at = assembly_at(assembly, parser->stop);
    return expression_require(assembly, parser->data.items[0].value, need, value);
}

const Token *expression_signed_term(const Assembly *assembly, Expression expression,
                                    bool *is_negative)
{
    const Token *terms = terms_of(assembly, expression);
    for (size_t i = 1; i < expression.count; i++)
        if (!is_negation(&terms[i]))
            return NULL;
    *is_negative = expression.count % 2 == 0;
    return terms;
}

bool expression_wide_constant(const Assembly *assembly, Expression expression, Uint128 *value)
{
    bool is_negative;
    const Token *term = expression_signed_term(assembly, expression, &is_negative);
    if (!term || term->kind != TOKEN_NUMBER)
        return false;
    *value = term->number;
    if (term->is_wide)
        number_read(spelling(assembly, term), term->radix, value);
    if (is_negative)
        *value = -*value;
    return true;
}

bool expression_float_constant(Assembly *assembly, Expression expression, OperandType type,
                               FloatBits *value)
{
    bool is_negative;
    const Token *term = expression_signed_term(assembly, expression, &is_negative);
    if (!term || !(term->kind == TOKEN_FLOAT || (term->kind == TOKEN_NUMBER && term->radix == 10)))
        return false;
    *value = convert_float(assembly, term, type);
    if (is_negative)
        *value = float_negate(type, *value);
    return true;
}
