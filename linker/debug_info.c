#include "linker/debug_info.h"

#include "linker/globals.h"
#include "vax/object/debug_reader.h"
#include "vax/object/debug_table.h"

static bool is_global_already(void *context, const ImageSymbol *symbol)
{
    const Global *global = globals_find(context, symbol->name);
    return global && global->origin == ORIGIN_MODULE &&
           global->definition.module->number == symbol->module && global->value == symbol->value &&
           (symbol->kind != IMAGE_ROUTINE || global->definition.symbol.is_entry);
}

static void put_record(Buffer *table, DstType type, uint32_t value, Text name, Text rest)
{
    buffer_append_byte(table, 7 + name.length + rest.length);
    buffer_append_number(table, type, 2);
    buffer_append_number(table, value, 4);
    fields_put_counted(table, name);
    buffer_append_text(table, rest);
}

/* VMS's format names modules and psects only in the debug table, so a module that has no table,
 * such as a command table, gets a short one. */
static void put_short_table(Buffer *table, const Module *module)
{
    put_record(table, DST_MODULE_BEGIN, 0, module->title.name, TEXT(""));
    ARRAY_FOR_EACH (entry, &module->psects) {
        const ObjectPsect *psect = &(*entry)->declared;
        if (psect->size && psect->flags & PSECT_REL && !(*entry)->shared)
            put_record(table, DST_PSECT, (*entry)->address, psect->name,
                       (Text){(const char *)&psect->size, sizeof psect->size});
    }
    buffer_append(table, (uint8_t[]){1, DST_MODULE_END}, 2);
}

void debug_info_add_module(Link *link, const Module *module, Text table)
{
    Image *image = link->image;
    debug_read_module(
        &(DebugReader){image, module->number, module->input->sources, is_global_already, link},
        table);
    if (image->is_vms && table.length)
        buffer_append_text(&image->debug_table, table);
    else if (image->is_vms)
        put_short_table(&image->debug_table, module);
}

void debug_info_finish(Link *link)
{
    Image *image = link->image;
    for (const Global *global = link->globals; global; global = global->hh.next) {
        if (global->origin != ORIGIN_MODULE)
            continue;
        ImageSymbolKind kind = !global->is_relocatable              ? IMAGE_CONSTANT
                               : global->definition.symbol.is_entry ? IMAGE_ROUTINE
                                                                    : IMAGE_LABEL;
        ARRAY_PUSH(&image->symbols,
                   (ImageSymbol){global->name, global->value, global->definition.module->number,
                                 kind, true, global->uses != NULL});
    }
    debug_read_finish(image);
}
