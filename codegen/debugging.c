#include "codegen/debugging.h"

#include <inttypes.h>

#include "codegen/state/psect.h"

/* A symbol that a system macro assigned is given to the debugger only if it is a constant that the
 * module uses. */
static bool is_wanted(const Symbol *symbol)
{
    if (!symbol || !symbol_is_defined(symbol))
        return false;
    return !symbol->is_system || (symbol->is_referenced && symbol->value.kind == VALUE_ABSOLUTE &&
                                  !macro_name_is_private(symbol->name->text));
}

static void add_symbol(DebugModule *module, Text name, const Symbol *symbol)
{
    DebugKind kind = symbol->value.kind == VALUE_ABSOLUTE ? DEBUG_CONSTANT
                     : symbol->is_entry                   ? DEBUG_ROUTINE
                                                          : DEBUG_LABEL;
    ARRAY_PUSH(&module->symbols,
               (DebugSymbol){name, kind, symbol->value.psect, symbol->value.number});
}

static void add_local_label(DebugModule *module, Arena *names, const Symbol *label)
{
    char name[sizeof "4294967295$"];
    snprintf(name, sizeof name, "%" PRIu32 "$", label->label_number);
    add_symbol(module, arena_copy_text(names, text_of(name)), label);
}

void debugging_write(const Assembly *assembly, ObjectWriter *writer)
{
    DebugModule module = {assembly->module_name,
                          .lines = {assembly->lines.items, assembly->lines.count}};
    Arena names = {0};
    for (unsigned i = 0; i < assembly->psect_count; i++)
        ARRAY_PUSH(&module.psects, psect_for_object(assembly->psects[i]));
    for (size_t i = 0; i < assembly->file_count; i++)
        ARRAY_PUSH(&module.files, assembly->files[i].name);
    IDENTIFIERS_FOR_EACH (name, &assembly->identifiers)
        if (is_wanted(name->symbol))
            add_symbol(&module, name->text, name->symbol);
    ARRAY_FOR_EACH (label, &assembly->local_labels)
        add_local_label(&module, &names, *label);
    debug_write(writer, &module);

    ARRAY_FREE(&module.psects);
    ARRAY_FREE(&module.files);
    ARRAY_FREE(&module.symbols);
    arena_free(&names);
}
