#include "codegen/listing/mentions.h"

#include "codegen/listing/notes.h"

static void add(Assembly *assembly, Mention mention)
{
    Listing *listing = assembly->listing;
    CrossReference needed = mention.kind <= MENTION_MACRO ? CROSS_NAMES : CROSS_ALL;
    if (!listing->is_crossing || listing->cross_reference < needed)
        return;
    mention.position = macro_processor_position(assembly->macros);
    mention.order = (uint32_t)listing->mentions.count;
    ARRAY_PUSH(&listing->mentions, mention);
}

void listing_note_symbol(Assembly *assembly, const Symbol *symbol, bool is_definition)
{
    if (symbol->name && !symbol->is_not_crossed)
        add(assembly,
            (Mention){symbol->name, .kind = MENTION_SYMBOL, .is_definition = is_definition,
                      .is_accessed = assembly->listing->is_accessed});
}

void listing_note_operator(Assembly *assembly, const Identifier *name, bool is_definition)
{
    if (name->macro || is_definition)
        add(assembly, (Mention){name, .kind = MENTION_MACRO, .is_definition = is_definition});
    else if (name->operator|| name->macro_directive)
        add(assembly, (Mention){name, .kind = name->text.start[0] == '.' ? MENTION_DIRECTIVE
                                                                         : MENTION_OPCODE});
}

void listing_note_registers(Assembly *assembly)
{
    const Parser *parser = &assembly->parser;
    ARRAY_FOR_EACH (token, &parser->tokens) {
        if (token->kind != TOKEN_REGISTER)
            continue;
        Text spelling = text_slice(parser->text, token->offset, token->length);
        add(assembly,
            (Mention){identifiers_find(&assembly->identifiers, spelling), .kind = MENTION_REGISTER,
                      .is_accessed = parser->goal == PARSE_OPERANDS});
    }
}

void listing_cross(Assembly *assembly, bool is_on)
{
    if (assembly->listing)
        assembly->listing->is_crossing = is_on;
}
