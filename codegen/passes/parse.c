#include "codegen/passes/parse.h"

#include "codegen/listing/mentions.h"
#include "macros/sites.h"
#include "macros/starlet/starlet.h"

/* An operand such as #1 in the list form of a service's macro was meant for its _S form. */
static void suggest_stack_form(const Origin *origin, Buffer *mistake)
{
    if (!origin || !origin->is_system)
        return;
    char *stack_form = memory_format("%s_S", origin->macro);
    if (starlet_find(text_of(stack_form)))
        buffer_format(mistake, "; %s only makes an argument list, and %s calls the service",
                      origin->macro, stack_form);
    free(stack_form);
}

bool parse_field(Assembly *assembly, ParseGoal goal, Cursor cursor)
{
    Parser *parser = &assembly->parser;
    if (parser_parse(parser, goal, cursor_rest(cursor))) {
        if (assembly->listing)
            listing_note_registers(assembly);
        return true;
    }
    const char *at = assembly_at(assembly, parser->stop);
    if (goal == PARSE_DATA)
        suggest_stack_form(macro_processor_site(assembly->macros, at).origin, &parser->mistake);
    assembly_error(assembly, at, parser->mistake_ident, "%s", buffer_string(&parser->mistake));
    return false;
}
