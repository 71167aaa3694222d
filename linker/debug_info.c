#include "linker/debug_info.h"

#include "linker/globals.h"
#include "linker/line_table.h"
#include "vax/object/debug_table.h"

static bool is_local_label(Text name)
{
    return name.start[0] >= '0' && name.start[0] <= '9';
}

static void add_symbol(Link *link, const Module *module, ImageSymbolKind kind, uint32_t value,
                       Text name)
{
    if (!object_is_name(name))
        return;
    const Global *global = globals_find(link, name);
    if (global && global->origin == ORIGIN_MODULE && global->definition.module == module &&
        global->value == value && (kind != IMAGE_ROUTINE || global->definition.symbol.is_entry))
        return;
    if (kind == IMAGE_LABEL && is_local_label(name))
        kind = IMAGE_LOCAL_LABEL;
    ARRAY_PUSH(&link->image->symbols, (ImageSymbol){arena_copy_text(&link->image->arena, name),
                                                    value, module->number, kind});
}

/* The records of symbols all have a byte of flags, a value and a name. */
static void read_symbol(Link *link, const Module *module, DstType type, Fields fields,
                        LineTable *lines)
{
    uint8_t flags = fields_byte(&fields);
    uint32_t value = fields_long(&fields);
    Fields descriptor = {text_slice(fields.rest, value, SIZE_MAX)};
    Text name = fields_counted(&fields);
    if (type == DST_ROUTINE_BEGIN && !lines->first_routine)
        lines->first_routine = lines->address = value;

    if (type == DST_ROUTINE_BEGIN || type == DST_ENTRY)
        add_symbol(link, module, flags & DST_ROUTINE_WITHOUT_MASK ? IMAGE_LABEL : IMAGE_ROUTINE,
                   value, name);
    else if (type == DST_LABEL || flags == DST_VALUE_ADDRESS)
        add_symbol(link, module, IMAGE_LABEL, value, name);
    else if (flags == DST_VALUE_LITERAL)
        add_symbol(link, module, IMAGE_CONSTANT, value, name);
    else if (flags == DST_VALUE_DESCRIPTOR && descriptor.rest.length >= 8)
        add_symbol(link, module, IMAGE_LABEL, fields_number(&descriptor, 8) >> 32, name);
}

static bool is_symbol_record(DstType type)
{
    return type <= DST_LAST_DATA_TYPE || type == DST_ENTRY || type == DST_LABEL_OR_LITERAL ||
           type == DST_LABEL || type == DST_ROUTINE_BEGIN;
}

void debug_info_add_module(Link *link, const Module *module, Text table)
{
    LineTable lines = {link->image, module, .step = 1};
    for (Fields records = {table}; records.rest.length;) {
        Fields fields = {fields_counted(&records)};
        DstType type = fields_byte(&fields);
        if (type == DST_LINES)
            line_table_read_lines(&lines, fields);
        else if (type == DST_SOURCE)
            line_table_read_source(&lines, fields);
        else if (is_symbol_record(type))
            read_symbol(link, module, type, fields, &lines);
    }
    line_table_finish(&lines);
}

static int compare_symbols(const void *left, const void *right)
{
    const ImageSymbol *a = left, *b = right;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    if (a->module != b->module)
        return a->module < b->module ? -1 : 1;
    int order = text_compare(a->name, b->name);
    return order ? order : (int)a->kind - (int)b->kind;
}

/* Where one run of lines ends and another starts, the end comes first. */
static int compare_lines(const void *left, const void *right)
{
    const ImageLine *a = left, *b = right;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    if (a->line != b->line)
        return a->line < b->line ? -1 : 1;
    return (a->source > b->source) - (a->source < b->source);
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
    ARRAY_SORT(&image->symbols, compare_symbols);
    image_chain_symbols(image);
    ARRAY_SORT(&image->lines, compare_lines);
}
