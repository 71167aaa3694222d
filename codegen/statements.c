#include "codegen/statements.h"

#include "codegen/directives/directives.h"
#include "codegen/listing/mentions.h"
#include "codegen/listing/record.h"
#include "codegen/passes/code.h"
#include "codegen/passes/expressions.h"
#include "codegen/passes/psects.h"
#include "codegen/passes/symbols.h"
#include "codegen/passes/unknown.h"

static bool is_local(Head label)
{
    return word_local_label(label.word, &(uint32_t){0});
}

static void define_labels(void *context, Cursor labels)
{
    listing_note_label(context);
    while (!cursor_at_end(&labels)) {
        Head label = statement_next_head(&labels);
        Cursor ahead = labels;
        if (!cursor_at_end(&ahead) && !label.is_global && !is_local(label)) {
            Head next = statement_next_head(&ahead);
            if (is_local(next)) {
                symbol_define_label_pair(context, label.word, next.word);
                labels = ahead;
                continue;
            }
        }
        symbol_define_label(context, label.word, label.is_global);
    }
}

/* A symbol can hold only an offset in one psect, so any other function of addresses is reduced to
 * that. `value` has just been evaluated. */
static Value as_offset(Assembly *assembly, Value value, const char *at)
{
    bool spans_psects = false;
    ARRAY_FOR_EACH (step, &assembly->pending)
        spans_psects |= step->kind == STEP_VALUE && step->value.kind == VALUE_RELOCATABLE &&
                        step->value.psect != value.psect;
    if (spans_psects)
        assembly_warning(assembly, at, "PSECTMIX",
                         "these addresses are in different psects, so only their offsets are used");
    value.kind = VALUE_RELOCATABLE;
    return value;
}

static void assign(void *context, Head symbol, Cursor cursor)
{
    Assembly *assembly = context;
    const char *at = cursor_position(&cursor);
    Value value;
    bool is_right = expression_read(assembly, &cursor, NEED_DEFINED, &value) &&
                    assembly_expect_end(assembly, cursor);
    if (text_equal(symbol.word, TEXT("."))) {
        if (is_right)
            psect_set_location(assembly, value, at);
        return;
    }
    /* After a mistake the symbol still gets a value, so that its uses are not reported too. */
    if (!is_right)
        value = value_absolute(0);
    else if (value.kind == VALUE_COMPLEX)
        value = as_offset(assembly, value, at);
    symbol_assign(assembly, symbol.word, value, symbol.is_global);
}

static void operate(void *context, const Identifier *name, Text spelling, Cursor operands)
{
    if (name->operator)
        name->operator->run(context, name->operator, operands);
    else
        unknown_operator(context, spelling, operands);
}

static bool evaluate(void *context, Cursor *cursor, int32_t *number)
{
    Value value;
    if (!expression_read(context, cursor, NEED_DEFINED, &value))
        return false;
    *number = (int32_t)value.number;
    listing_note_condition(context, value.number);
    return true;
}

static bool is_defined_term(const Assembly *assembly, const Token *term)
{
    if (term->kind != TOKEN_SYMBOL || term->identifier == assembly->dot)
        return true;
    return term->identifier->symbol && symbol_is_defined(term->identifier->symbol);
}

static bool has_value(void *context, Cursor cursor)
{
    Assembly *assembly = context;
    Parser *parser = &assembly->parser;
    if (!parser_parse(parser, PARSE_EXPRESSION, cursor_rest(cursor)))
        return false;
    ARRAY_FOR_EACH (term, &parser->terms)
        if (!is_defined_term(assembly, term))
            return false;
    cursor.at = assembly_at(assembly, parser->stop);
    return cursor_at_end(&cursor);
}

static bool symbol_value(void *context, Text word, int32_t *number)
{
    Assembly *assembly = context;
    const Identifier *name = identifiers_find(&assembly->identifiers, word);
    uint32_t label;
    if (name == assembly->dot) {
        *number = (int32_t)psect_here(assembly).number;
        return true;
    }
    Symbol *symbol = word_local_label(word, &label) ? symbol_of_local_label(assembly, label)
                     : name                         ? name->symbol
                                                    : NULL;
    if (!symbol || !symbol_is_defined(symbol))
        return false;
    symbol_refer(assembly, symbol);
    *number = (int32_t)symbol->value.number;
    return true;
}

static void set_symbol(void *context, Text word, int32_t number)
{
    symbol_assign(context, word, value_absolute((uint32_t)number), false);
}

static void check_memory(void *context)
{
    code_has_room(context, 0);
}

static void note_line(void *context, const MacroLine *line)
{
    listing_note_line(context, line);
}

static void note_value(void *context, int32_t value)
{
    listing_note_value(context, (uint32_t)value);
}

static void note_operator(void *context, const Identifier *name, bool is_definition)
{
    listing_note_operator(context, name, is_definition);
}

MacroClient statements_start(Assembly *assembly)
{
    directives_enter(assembly);
    assembly->dot = identifiers_enter(&assembly->identifiers, TEXT("."));
    return (MacroClient){
        .context = assembly,
        .labels = define_labels,
        .assignment = assign,
        .operation = operate,
        .evaluate = evaluate,
        .has_value = has_value,
        .symbol_value = symbol_value,
        .set_symbol = set_symbol,
        .check_memory = check_memory,
        .line = assembly->listing ? note_line : NULL,
        .line_value = assembly->listing ? note_value : NULL,
        .operator_mentioned = assembly->listing ? note_operator : NULL,
    };
}
