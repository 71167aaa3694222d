#include "codegen/passes/symbols.h"

#include "codegen/listing/mentions.h"
#include "codegen/listing/record.h"
#include "codegen/passes/psects.h"

typedef struct {
    UT_hash_handle hh;
    Symbol symbol;
} LocalLabel;

/* A local label block. Its labels are in the arena and outlive it, since fixups point at them. */
struct LocalBlock {
    LocalLabel *labels;
    unsigned users;
};

void local_block_release(LocalBlock *block)
{
    if (!block || --block->users)
        return;
    HASH_CLEAR(hh, block->labels);
    free(block);
}

void local_block_resume(Assembly *assembly, LocalBlock *block)
{
    local_block_release(assembly->block);
    assembly->block = block;
}

void local_block_start(Assembly *assembly)
{
    local_block_resume(assembly, NULL);
}

void local_block_end(Assembly *assembly)
{
    if (!(assembly->enabled & ENABLE_LOCAL_BLOCK))
        local_block_start(assembly);
}

/* A block is allocated only when it is first used, since many have no local label. */
static LocalBlock *current_block(Assembly *assembly)
{
    if (!assembly->block) {
        assembly->block = memory_allocate(sizeof *assembly->block);
        assembly->block->users = 1;
    }
    return assembly->block;
}

LocalBlock *local_block_hold(Assembly *assembly)
{
    current_block(assembly)->users++;
    return assembly->block;
}

Symbol *symbol_of_local_label(Assembly *assembly, uint32_t number)
{
    LocalBlock *block = current_block(assembly);
    unsigned hash = number * 2654435761U >> 8;
    LocalLabel *label;
    HASH_FIND_BYHASHVALUE(hh, block->labels, &number, sizeof number, hash, label);
    if (!label) {
        label = ARENA_NEW(&assembly->arena, LocalLabel);
        label->symbol = (Symbol){.value.kind = VALUE_UNDEFINED, .label_number = number};
        HASH_ADD_BYHASHVALUE(hh, block->labels, symbol.label_number, sizeof number, hash, label);
    }
    return &label->symbol;
}

Symbol *symbol_of(Assembly *assembly, Identifier *name, Text spelling)
{
    if (name->symbol)
        return name->symbol;
    if (spelling.length > LIMIT_SYMBOL_LENGTH)
        assembly_warning(assembly, spelling.start, "ILLSYMLEN",
                         "only the first %d characters of a symbol count", LIMIT_SYMBOL_LENGTH);
    name->symbol = ARENA_NEW(&assembly->arena, Symbol);
    *name->symbol = (Symbol){
        .name = name,
        .value = {.kind = VALUE_UNDEFINED, .psect = assembly->psect ? assembly->psect->number : 0},
    };
    return name->symbol;
}

Symbol *symbol_named(Assembly *assembly, Text word)
{
    Identifier *name = identifiers_enter(&assembly->identifiers, word);
    if (word_is_symbol(word) && !name->is_register && name != assembly->dot)
        return symbol_of(assembly, name, word);
    assembly_error(assembly, word.start, "ILLSYMNAM",
                   name->is_register ? "%.*s is a register, and cannot be a symbol"
                                     : "'%.*s' cannot be the name of a symbol",
                   TEXT_ARGS(word));
    return NULL;
}

void symbol_refer(Assembly *assembly, Symbol *symbol)
{
    if (assembly->is_probing)
        return;
    symbol->is_referenced = true;
    if (assembly->listing)
        listing_note_symbol(assembly, symbol, false);
}

static void define(Assembly *assembly, Symbol *symbol, Value value, bool is_global)
{
    symbol->value = value;
    symbol->is_global |= is_global && symbol->name;
    symbol->is_suppressed = assembly->enabled & ENABLE_SUPPRESSION;
    symbol->is_debugged |= (assembly->enabled & ENABLE_DEBUG) != 0;
    if (assembly->listing)
        listing_note_symbol(assembly, symbol, true);
}

static void report_duplicate(Assembly *assembly, const Symbol *symbol, Text word)
{
    assembly_error(assembly, word.start, "MULDEFLBL", "%.*s is already %s, on line %u",
                   TEXT_ARGS(word), symbol->is_label ? "a label" : "assigned a value",
                   symbol->line);
}

/* A local label, too, may be assigned a value. */
static Symbol *symbol_to_define(Assembly *assembly, Text word)
{
    uint32_t number;
    return word_local_label(word, &number) ? symbol_of_local_label(assembly, number)
                                           : symbol_named(assembly, word);
}

Symbol *symbol_define_label(Assembly *assembly, Text word, bool is_global)
{
    Value here = psect_here(assembly);
    Symbol *symbol = symbol_to_define(assembly, word);
    if (!symbol)
        return NULL;
    if (symbol->name)
        local_block_end(assembly);
    if (symbol_is_defined(symbol) && !value_equal(symbol->value, here)) {
        report_duplicate(assembly, symbol, word);
        return NULL;
    }
    if (!symbol->name && !symbol->is_label && symbol->label_number < FIRST_CREATED_LABEL)
        ARRAY_PUSH(&assembly->local_labels, symbol);
    define(assembly, symbol, here, is_global);
    symbol->is_label = true;
    symbol->line = macro_processor_position(assembly->macros).line;
    if (symbol->name)
        assembly->last_label = symbol;
    return symbol;
}

/* DEC's assembler has looked up the local label before it acts on the ordinary one. The label also
 * serves the new block, as its writer may expect, unless that block defines the same number. */
void symbol_define_label_pair(Assembly *assembly, Text ordinary, Text local)
{
    Symbol *earlier = symbol_to_define(assembly, local);
    if (!symbol_is_defined(earlier) && earlier->is_referenced && assembly->fallbacks.count &&
        ARRAY_LAST(&assembly->fallbacks)->label == earlier)
        assembly_warning(assembly, local.start, "LABELPAIR",
                         "the uses of %.*s above come here, and not to the one that starts their "
                         "block; a local label after an ordinary one is of the block before",
                         TEXT_ARGS(local));
    if (!symbol_is_defined(earlier) || assembly->enabled & ENABLE_LOCAL_BLOCK)
        symbol_define_label(assembly, local, false);
    symbol_define_label(assembly, ordinary, false);
    ARRAY_PUSH(&assembly->fallbacks,
               (Fallback){symbol_to_define(assembly, local), psect_here(assembly)});
}

void local_labels_finish(Assembly *assembly)
{
    ARRAY_FOR_EACH (fallback, &assembly->fallbacks)
        if (!symbol_is_defined(fallback->label))
            fallback->label->value = fallback->value;
}

void symbol_assign(Assembly *assembly, Text word, Value value, bool is_global)
{
    Symbol *symbol = symbol_to_define(assembly, word);
    if (!symbol)
        return;
    if (symbol->is_label && !value_equal(symbol->value, value)) {
        report_duplicate(assembly, symbol, word);
        return;
    }
    define(assembly, symbol, value, is_global);
    symbol->line = macro_processor_position(assembly->macros).line;
    symbol->is_system = !symbol->is_label && macro_processor_is_in_system_macro(assembly->macros);
    listing_note_value(assembly, value.number);
}

bool symbol_is_public(const Symbol *symbol)
{
    return symbol_is_defined(symbol) ? symbol->is_global : symbol->is_referenced;
}
