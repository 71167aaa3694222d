/* The directives that the macro processor carries out itself. */
#pragma once

#include "macros/state.h"

typedef enum {
    ROLE_OTHER,
    ROLE_OPENS_BODY,
    ROLE_CLOSES_BODY,
    ROLE_OPENS_CONDITIONAL,
    ROLE_DIVIDES_CONDITIONAL,
    ROLE_CLOSES_CONDITIONAL,
} DirectiveRole;

typedef struct MacroDirective {
    const char *name;
    MacroHandler *run;
    LineKind kind;
    DirectiveRole role;
} MacroDirective;

void macro_directives_enter(Identifiers *identifiers);
/* NULL unless the line's operator is one of the macro processor's directives. */
const MacroDirective *directive_of_line(const MacroProcessor *processor, Text line, Text *spelling);
DirectiveRole directive_role(Text name);
