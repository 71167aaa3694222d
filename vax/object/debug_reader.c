#include "vax/object/debug_reader.h"

#include "vax/object/debug_table.h"
#include "vax/object/line_table.h"

static bool is_local_label(Text name)
{
    return name.start[0] >= '0' && name.start[0] <= '9';
}

static void add_symbol(const DebugReader *reader, ImageSymbolKind kind, uint32_t value, Text name)
{
    if (!object_is_name(name))
        return;
    bool is_local = kind == IMAGE_LABEL && is_local_label(name);
    ImageSymbol symbol = {name, value, reader->module, is_local ? IMAGE_LOCAL_LABEL : kind};
    Image *image = reader->image;
    if (!reader->is_known || !reader->is_known(reader->context, &symbol))
        ARRAY_PUSH(&image->symbols, symbol)->name = arena_copy_text(&image->arena, name);
}

/* The records of symbols all have a byte of flags, a value and a name. */
static void read_symbol(const DebugReader *reader, DstType type, Fields fields, LineTable *lines)
{
    uint8_t flags = fields_byte(&fields);
    uint32_t value = fields_long(&fields);
    Fields descriptor = {text_slice(fields.rest, value, SIZE_MAX)};
    Text name = fields_counted(&fields);
    if (type == DST_ROUTINE_BEGIN && !lines->first_routine)
        lines->first_routine = lines->address = value;

    if (type == DST_ROUTINE_BEGIN || type == DST_ENTRY)
        add_symbol(reader, flags & DST_ROUTINE_WITHOUT_MASK ? IMAGE_LABEL : IMAGE_ROUTINE, value,
                   name);
    else if (type == DST_LABEL || flags == DST_VALUE_ADDRESS)
        add_symbol(reader, IMAGE_LABEL, value, name);
    else if (flags == DST_VALUE_LITERAL)
        add_symbol(reader, IMAGE_CONSTANT, value, name);
    else if (flags == DST_VALUE_DESCRIPTOR && descriptor.rest.length >= 8)
        add_symbol(reader, IMAGE_LABEL, fields_number(&descriptor, 8) >> 32, name);
}

static bool is_symbol_record(DstType type)
{
    return type <= DST_LAST_DATA_TYPE || type == DST_ENTRY || type == DST_LABEL_OR_LITERAL ||
           type == DST_LABEL || type == DST_ROUTINE_BEGIN;
}

void debug_read_module(const DebugReader *reader, Text table)
{
    LineTable lines = {reader->image, reader->image->modules.items[reader->module].name,
                       reader->source_paths, .step = 1};
    for (Fields records = {table}; records.rest.length;) {
        Fields fields = {fields_counted(&records)};
        DstType type = fields_byte(&fields);
        if (type == DST_LINES)
            line_table_read_lines(&lines, fields);
        else if (type == DST_SOURCE)
            line_table_read_source(&lines, fields);
        else if (is_symbol_record(type))
            read_symbol(reader, type, fields, &lines);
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

/* At one address, the mark that ends a run of lines (line 0) sorts before the next run. */
static int compare_lines(const void *left, const void *right)
{
    const ImageLine *a = left, *b = right;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    if (a->line != b->line)
        return a->line < b->line ? -1 : 1;
    return (a->source > b->source) - (a->source < b->source);
}

void debug_read_finish(Image *image)
{
    ARRAY_SORT(&image->symbols, compare_symbols);
    image_chain_symbols(image);
    ARRAY_SORT(&image->lines, compare_lines);
}
