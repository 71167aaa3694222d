#include "codegen/directives/entries.h"

#include "codegen/passes/code.h"
#include "codegen/passes/expressions.h"
#include "codegen/passes/psects.h"
#include "codegen/passes/symbols.h"
#include "macros/sites.h"

enum {
    MASK_SIZE = 2,
    MASK_RESERVED = 1 << 0 | 1 << 1 | 1 << REGISTER_AP | 1 << REGISTER_FP,
};

void entry_store_mask(Assembly *assembly, Symbol *entry, uint32_t mask)
{
    if (entry) {
        entry->is_entry = true;
        entry->entry_mask = (uint16_t)mask;
    }
    code_mark_line(assembly);
    code_put_number(assembly, ROLE_DATA, mask, MASK_SIZE);
}

static Text read_entry_name(Assembly *assembly, Cursor *operands)
{
    Text name = macro_processor_expect_symbol(assembly->macros, operands, "the entry point's name");
    cursor_take(operands, ',');
    return name;
}

static bool read_mask(Assembly *assembly, Cursor operands, Value *mask)
{
    *mask = value_absolute(0);
    return cursor_at_end(&operands) || (expression_read(assembly, &operands, NEED_NUMBER, mask) &&
                                        assembly_expect_end(assembly, operands));
}

static void define_entry(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    Text name = read_entry_name(assembly, &operands);
    if (!name.length)
        return;
    Symbol *entry = symbol_define_label(assembly, name, true);
    Value mask;
    const char *at = cursor_position(&operands);
    if (read_mask(assembly, operands, &mask) &&
        (mask.number & MASK_RESERVED || mask.number > UINT16_MAX))
        assembly_error(assembly, at, "ILLMASKBIT",
                       "an entry mask may hold only R2 to R11, IV and DV");
    entry_store_mask(assembly, entry, mask.number);
}

static Symbol *refer_to_entry(Assembly *assembly, Text name)
{
    Symbol *symbol = name.length ? symbol_named(assembly, name) : NULL;
    if (symbol)
        symbol_refer(assembly, symbol);
    return symbol;
}

static void copy_mask(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    Text name = read_entry_name(assembly, &operands);
    Symbol *entry = refer_to_entry(assembly, name);
    Value more;
    if (!entry || !read_mask(assembly, operands, &more))
        return;
    entry->is_external = true; /* so it needs no .EXTERNAL when GLOBAL is disabled */
    assembly->pending.count = 0;
    ARRAY_PUSH(&assembly->pending, (Step){STEP_ENTRY_MASK, .symbol = entry});
    ARRAY_PUSH(&assembly->pending, (Step){STEP_VALUE, .value = value_absolute(more.number)});
    ARRAY_PUSH(&assembly->pending, (Step){STEP_OPERATOR, .operation = '!'});
    code_put_value(assembly, (Field){STORE_NUMBER, MASK_SIZE, ROLE_DATA},
                   (Value){.kind = VALUE_UNDEFINED}, name.start);
}

/* .TRANSFER stores nothing, and has an effect only when a shareable image is linked. */
static void redefine(Assembly *assembly, const Operator *self, Cursor operands)
{
    (void)self;
    const Symbol *symbol = refer_to_entry(assembly, read_entry_name(assembly, &operands));
    if (symbol && assembly_expect_end(assembly, operands))
        ARRAY_PUSH(&assembly->redefinitions, (Redefinition){symbol, psect_here(assembly)});
}

/* An address in the table of lines is an entry mask or an instruction, so masks are ruled out
 * first. */
static bool starts_with_instruction(const Assembly *assembly, Value start)
{
    IDENTIFIERS_FOR_EACH (name, &assembly->identifiers)
        if (name->symbol && name->symbol->is_entry && value_equal(name->symbol->value, start))
            return false;
    ARRAY_FOR_EACH (line, &assembly->lines)
        if (value_equal(start, (Value){line->offset, VALUE_RELOCATABLE, (uint8_t)line->psect}))
            return true;
    return false;
}

void entry_check_start(Assembly *assembly, const char *at)
{
    if (starts_with_instruction(assembly, assembly->transfer))
        assembly_warning(assembly, at, "NOENTRYMASK",
                         "the program starts at an instruction, whose first two bytes will be "
                         "taken for an entry mask; define this label with .ENTRY");
}

const Operator entry_directives[] = {
    {".ENTRY", define_entry},
    {".MASK", copy_mask},
    {".TRANSFER", redefine},
    {0},
};
