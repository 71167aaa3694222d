#include "codegen/directives/declarations.h"

#include "codegen/listing/mentions.h"
#include "codegen/passes/symbols.h"
#include "codegen/state/psect.h"

enum {
    MARK_GLOBAL = 1,
    MARK_EXTERNAL = 2,
    MARK_WEAK = 4,
    MARK_DEBUG = 8,
};

/* A declared symbol is a global reference even if nothing uses it, so that the linker takes its
 * module from a library. In an absolute psect, it becomes one only by being used. */
static void mark_symbols(Assembly *assembly, const Operator *self, Cursor operands)
{
    for (Text word; assembly_next_word(assembly, &operands, &word);) {
        Symbol *symbol = symbol_named(assembly, word);
        if (!symbol)
            return;
        symbol->is_global |= (self->variant & MARK_GLOBAL) != 0;
        symbol->is_external |= (self->variant & MARK_EXTERNAL) != 0;
        symbol->is_weak |= (self->variant & MARK_WEAK) != 0;
        symbol->is_debugged |= (self->variant & MARK_DEBUG) != 0;
        if (self->variant & MARK_EXTERNAL && psect_is_relocatable(assembly->psect))
            symbol->is_referenced = true;
        if (assembly->listing)
            listing_note_symbol(assembly, symbol, false);
    }
}

const Operator declaration_directives[] = {
    {".GLOBAL", mark_symbols, MARK_GLOBAL | MARK_EXTERNAL},
    {".GLOBL", mark_symbols, MARK_GLOBAL | MARK_EXTERNAL},
    {".EXTERNAL", mark_symbols, MARK_EXTERNAL},
    {".EXTRN", mark_symbols, MARK_EXTERNAL},
    {".WEAK", mark_symbols, MARK_GLOBAL | MARK_EXTERNAL | MARK_WEAK},
    {".DEBUG", mark_symbols, MARK_DEBUG},
    {0},
};
