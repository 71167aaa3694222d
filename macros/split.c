#include "macros/split.h"

#include "lexer/source.h"
#include "macros/directives.h"

bool macro_split(const char *file, Text lines, Diagnostics *diagnostics, MacroSourceList *macros)
{
    MacroSource macro = {0};
    Place start = {0};
    size_t depth = 0;
    for (unsigned number = 1; lines.length; number++) {
        Text line = source_take_line(&lines);
        Cursor cursor = cursor_over(line);
        Text directive = statement_operator(&cursor);
        if (depth) {
            DirectiveRole role = directive_role(directive);
            depth += (role == ROLE_OPENS_BODY) - (role == ROLE_CLOSES_BODY);
            macro.source.length = (size_t)(lines.start - macro.source.start);
            if (!depth)
                ARRAY_PUSH(macros, macro);
        } else if (text_equal_ignoring_case(directive, TEXT(".MACRO"))) {
            macro = (MacroSource){cursor_word(&cursor), line, number};
            start = (Place){file, number, (unsigned)(macro.name.start - line.start) + 1, line};
            depth = 1;
            if (!word_is_symbol(macro.name)) {
                diagnostics_report(diagnostics, SEVERITY_ERROR, start, "DIRSYNX",
                                   "expected the macro's name");
                return false;
            }
        }
    }
    if (depth)
        diagnostics_report(diagnostics, SEVERITY_ERROR, start, "UNTERMMAC",
                           "the macro %.*s has no .ENDM", TEXT_ARGS(macro.name));
    return !depth;
}
