#include "macros/definitions.h"

#include "macros/announce.h"
#include "macros/body.h"
#include "macros/calls.h"
#include "macros/input.h"
#include "macros/joining.h"
#include "macros/sites.h"

static bool read_formal(MacroProcessor *processor, Cursor *cursor, Macro *macro)
{
    bool creates_label = cursor_take(cursor, '?');
    Text name = macro_processor_expect_symbol(processor, cursor, "the name of a formal argument");
    if (!name.length)
        return false;
    if (macro->formals.count == LIMIT_FORMALS) {
        processor_error(processor, name.start, "LIMIT",
                        "a macro has a limit of %d formal arguments", LIMIT_FORMALS);
        return false;
    }
    Span initial = {0};
    if (cursor_take(cursor, '=') &&
        !call_read_actual(processor, cursor, &macro->defaults, &initial))
        return false;
    ARRAY_PUSH(&macro->formals,
               (Formal){identifiers_enter(processor->setup.identifiers, name), creates_label});
    ARRAY_PUSH(&macro->defaults.spans, initial);
    return true;
}

void definition_macro(MacroProcessor *processor, Cursor operands)
{
    Text spelling = macro_processor_expect_symbol(processor, &operands, "the macro's name");
    Identifier *name =
        spelling.length ? identifiers_enter(processor->setup.identifiers, spelling) : NULL;
    if (name)
        announce_operator(processor, name, true);

    Macro *macro = body_new(processor, name);
    do
        cursor_take(&operands, ',');
    while (name && !cursor_at_end(&operands) && read_formal(processor, &operands, macro));

    if (body_collect(processor, macro) && name) {
        body_release(processor, name->macro);
        name->macro = macro;
    } else {
        body_release(processor, macro);
    }
}

void definition_stray_end(MacroProcessor *processor, Cursor operands)
{
    (void)operands;
    processor_error(processor, NULL, "NOTINMACRO",
                    "there is no macro or repeat block for this to end");
}

/* Finds the operands of the .MACRO that starts a library's module, after any comments. */
static bool find_header(MacroProcessor *processor, Cursor *operands)
{
    while (input_next_line(processor)) {
        *operands = cursor_over(processor->frame->statement);
        if (!text_equal_ignoring_case(statement_operator(operands), TEXT(".MACRO")))
            continue;
        if (joining_continue(processor, *operands, SYNTAX_ARGUMENTS, LINE_DEFINITION)) {
            *operands = cursor_over(processor->frame->statement);
            statement_operator(operands);
        }
        return !processor->setup.reports->stopped;
    }
    return false;
}

bool definition_load(MacroProcessor *processor, Identifier *name)
{
    LibraryMacro found;
    if (!macro_libraries_find(processor->setup.libraries, name->text, &found))
        return false;
    input_push_library(processor, &found);
    Cursor operands;
    if (find_header(processor, &operands))
        definition_macro(processor, operands);
    input_pop(processor);
    return name->macro;
}

/* NULL at the end of the list. */
static Identifier *next_name(MacroProcessor *processor, Cursor *list, const char **at)
{
    cursor_take(list, ',');
    if (cursor_at_end(list))
        return NULL;
    Text name = macro_processor_expect_symbol(processor, list, "the name of a macro");
    *at = name.start;
    return name.length ? identifiers_enter(processor->setup.identifiers, name) : NULL;
}

void definition_mcall(MacroProcessor *processor, Cursor operands)
{
    const char *at;
    for (Identifier *name; (name = next_name(processor, &operands, &at));)
        if (!name->macro && !definition_load(processor, name) &&
            !processor->setup.libraries->lacks_one)
            processor_error(processor, at, "CANTFNDMAC", "no library has the macro %s",
                            name->text.start);
}

void definition_mdelete(MacroProcessor *processor, Cursor operands)
{
    const MacroClient *client = &processor->setup.client;
    const char *at;
    int32_t count = 0;
    for (Identifier *name; (name = next_name(processor, &operands, &at));) {
        count += name->macro != NULL;
        body_release(processor, name->macro);
        name->macro = NULL;
    }
    if (client->line_value)
        client->line_value(client->context, count);
}

void definition_library(MacroProcessor *processor, Cursor operands)
{
    Text name;
    if (cursor_at_end(&operands) || !cursor_delimited(&operands, &name))
        processor_error(processor, operands.at, "DIRSYNX",
                        "expected the library's name between delimiters, as in /MINE.MLB/");
    else if (macro_processor_expect_end(processor, operands))
        macro_libraries_add(processor->setup.libraries, name,
                            macro_processor_site(processor, name.start));
}
