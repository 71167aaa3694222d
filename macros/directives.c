#include "macros/directives.h"

#include "macros/calls.h"
#include "macros/conditionals.h"
#include "macros/definitions.h"
#include "macros/repeats.h"

static const MacroDirective directives[] = {
    {".MACRO", definition_macro, LINE_DEFINITION, ROLE_OPENS_BODY},
    {".REPEAT", repeat_count, LINE_DEFINITION, ROLE_OPENS_BODY},
    {".REPT", repeat_count, LINE_DEFINITION, ROLE_OPENS_BODY},
    {".IRP", repeat_arguments, LINE_DEFINITION, ROLE_OPENS_BODY},
    {".IRPC", repeat_characters, LINE_DEFINITION, ROLE_OPENS_BODY},
    {".ENDM", definition_stray_end, LINE_STATEMENT, ROLE_CLOSES_BODY},
    {".ENDR", definition_stray_end, LINE_STATEMENT, ROLE_CLOSES_BODY},

    {".IF", conditional_if, LINE_CONDITIONAL, ROLE_OPENS_CONDITIONAL},
    {".IF_FALSE", conditional_if_false, LINE_CONDITIONAL, ROLE_DIVIDES_CONDITIONAL},
    {".IFF", conditional_if_false, LINE_CONDITIONAL, ROLE_DIVIDES_CONDITIONAL},
    {".IF_TRUE", conditional_if_true, LINE_CONDITIONAL, ROLE_DIVIDES_CONDITIONAL},
    {".IFT", conditional_if_true, LINE_CONDITIONAL, ROLE_DIVIDES_CONDITIONAL},
    {".IF_TRUE_FALSE", conditional_if_true_false, LINE_CONDITIONAL, ROLE_DIVIDES_CONDITIONAL},
    {".IFTF", conditional_if_true_false, LINE_CONDITIONAL, ROLE_DIVIDES_CONDITIONAL},
    {".ENDC", conditional_end, LINE_CONDITIONAL, ROLE_CLOSES_CONDITIONAL},
    {".IIF", conditional_iif, LINE_CONDITIONAL},

    {".LIBRARY", definition_library},
    {".MCALL", definition_mcall},
    {".MDELETE", definition_mdelete},
    {".MEXIT", call_mexit},
    {".NARG", call_narg},
    {".NCHR", call_nchr},
};

void macro_directives_enter(Identifiers *identifiers)
{
    for (size_t i = 0; i < COUNT_OF(directives); i++) {
        Identifier *name = identifiers_enter(identifiers, text_of(directives[i].name));
        name->macro_directive = &directives[i];
        name->syntax = directives[i].run == definition_library ? SYNTAX_STRINGS : SYNTAX_ARGUMENTS;
    }
}

const MacroDirective *directive_of_line(const MacroProcessor *processor, Text line, Text *spelling)
{
    Cursor cursor = cursor_over(line);
    *spelling = statement_operator(&cursor);
    if (!spelling->length || spelling->start[0] != '.')
        return NULL;
    const Identifier *name = identifiers_find(processor->setup.identifiers, *spelling);
    return name ? name->macro_directive : NULL;
}

DirectiveRole directive_role(Text name)
{
    for (size_t i = 0; name.length && name.start[0] == '.' && i < COUNT_OF(directives); i++)
        if (text_equal_ignoring_case(name, text_of(directives[i].name)))
            return directives[i].role;
    return ROLE_OTHER;
}
