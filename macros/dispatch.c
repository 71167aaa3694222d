#include "macros/dispatch.h"

#include "macros/announce.h"
#include "macros/calls.h"
#include "macros/conditionals.h"
#include "macros/definitions.h"
#include "macros/directives.h"
#include "macros/flatten.h"
#include "macros/functions.h"
#include "macros/joining.h"
#include "macros/sites.h"

typedef struct {
    Text whole, labels;
    Head head;
    Identifier *name; /* of the operator, if there is one */
    Cursor operands;
} Statement;

static inline void take_apart(MacroProcessor *processor, Cursor cursor, Statement *statement)
{
    statement->whole = cursor_rest(cursor);
    statement->labels = (Text){cursor.at, 0};
    while ((statement->head = statement_next_head(&cursor)).kind == HEAD_LABEL)
        statement->labels.length = (size_t)(cursor.at - statement->labels.start);
    statement->operands = cursor;
    statement->name = NULL;
    processor->frame->operator= statement->head.word.start;
    if (statement->head.kind != HEAD_OPERATOR || !statement->head.word.length)
        return;

    Identifier *name = identifiers_enter(processor->setup.identifiers, statement->head.word);
    if (!name->macro && !name->macro_directive && !name->operator)
        definition_load(processor, name);
    statement->name = name;
}

static void execute_own(MacroProcessor *processor, const Statement *statement)
{
    const Identifier *name = statement->name;
    flatten_labels(processor, statement->labels);
    if (name->macro) {
        flatten_call(processor, text_slice(statement->whole, statement->labels.length, SIZE_MAX));
        call_macro(processor, name->macro, statement->operands);
    } else {
        name->macro_directive->run(processor, statement->operands);
    }
}

static void execute(MacroProcessor *processor, Statement *statement)
{
    const MacroClient *client = &processor->setup.client;
    const Identifier *name = statement->name;
    if (statement->labels.length)
        client->labels(client->context, cursor_over(statement->labels));
    if (name)
        announce_operator(processor, name, false);
    if (name && (name->macro || name->macro_directive)) {
        execute_own(processor, statement);
        return;
    }
    flatten_statement(processor, statement->whole);
    if (statement->head.kind == HEAD_ASSIGNMENT)
        client->assignment(client->context, statement->head, statement->operands);
    else if (name)
        client->operation(client->context, name, statement->head.word, statement->operands);
    else if (!cursor_at_end(&statement->operands))
        processor_error(processor, statement->operands.at, "UNRECSTMT",
                        "expected a label, an instruction, a directive or a macro call");
}

static LineKind kind_of(const Identifier *name)
{
    if (name && name->macro)
        return LINE_CALL;
    return name && name->macro_directive ? name->macro_directive->kind : LINE_STATEMENT;
}

void dispatch_conditional_statement(MacroProcessor *processor, Cursor cursor)
{
    Statement statement;
    take_apart(processor, cursor, &statement);
    announce_conditional_statement(processor, statement.whole, kind_of(statement.name));
    execute(processor, &statement);
}

static OperandSyntax syntax_of(const Identifier *name)
{
    if (!name)
        return SYNTAX_EXPRESSIONS;
    return name->macro || !(name->operator|| name->macro_directive) ? SYNTAX_ARGUMENTS
                                                                    : name->syntax;
}

static bool is_iif(const Identifier *name)
{
    return name && !name->macro && name->macro_directive &&
           name->macro_directive->run == conditional_iif;
}

/* Whether a hyphen continues an .IIF depends on the syntax of the statement in it. */
static bool read_continuations(MacroProcessor *processor, const Statement *statement)
{
    const Identifier *name = statement->name;
    Cursor operands = statement->operands;
    if (!continuation_is_possible(operands))
        return false;
    while (is_iif(name) && conditional_pass_test(&operands)) {
        Text word = statement_operator(&operands);
        if (!word.length)
            break;
        name = identifiers_enter(processor->setup.identifiers, word);
    }
    return joining_continue(processor, operands, syntax_of(name), kind_of(statement->name));
}

void dispatch_line(MacroProcessor *processor)
{
    Frame *frame = processor->frame;
    Statement statement;
    if (frame->has_percent_sign)
        functions_apply(processor);
    take_apart(processor, cursor_over(frame->statement), &statement);
    announce_line(processor, kind_of(statement.name));
    if (read_continuations(processor, &statement))
        take_apart(processor, cursor_over(frame->statement), &statement);
    if (!processor->setup.reports->stopped)
        execute(processor, &statement);
}
