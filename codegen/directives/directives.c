#include "codegen/directives/directives.h"

#include "codegen/directives/alpha.h"
#include "codegen/directives/control.h"
#include "codegen/directives/data.h"
#include "codegen/directives/declarations.h"
#include "codegen/directives/entries.h"
#include "codegen/directives/gaps.h"
#include "codegen/directives/instructions.h"
#include "codegen/directives/link_options.h"
#include "codegen/directives/messages.h"
#include "codegen/directives/sections.h"

void directives_enter(Assembly *assembly)
{
    static const Operator *const families[] = {
        alpha_directives,   control_directives, data_directives,        declaration_directives,
        entry_directives,   gap_directives,     instruction_directives, link_option_directives,
        message_directives, section_directives,
    };
    instructions_enter(assembly);
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        for (const Operator *directive = families[i]; directive->name; directive++) {
            Identifier *name = identifiers_enter(&assembly->identifiers, text_of(directive->name));
            name->operator= directive;
            name->syntax = directive->syntax;
        }
    }
}
