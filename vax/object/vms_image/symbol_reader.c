#include "vax/object/vms_image/symbol_reader.h"

#include <sys/param.h>

#include "vax/object/debug_reader.h"
#include "vax/object/debug_table.h"
#include "vax/object/reader.h"
#include "vax/object/vms_image/layout.h"

enum {
    IMAGE_MODULE = 0
};

static uint32_t symbol_field(const Image *image, size_t field, size_t size)
{
    size_t start = fields_number_at(image->header, IHD$W_SYMDBGOFF, 2);
    return start ? fields_number_at(image->header, start + field, size) : 0;
}

static Text blocks_at(Text bytes, size_t block, size_t size)
{
    return block ? text_slice(bytes, (block - 1) * VMS_BLOCK, size) : TEXT("");
}

/* The table does not give a psect's attributes: see `mark_code`. */
static void add_part(Image *image, Text psect, uint32_t address, uint32_t size, uint32_t module)
{
    const ImageSegment *segment = image_segment_at(image, address);
    if (segment && size && size <= IMAGE_LIMIT - address && object_is_name(psect))
        ARRAY_PUSH(&image->parts,
                   (ImagePart){arena_copy_text(&image->arena, psect), address, size, module,
                               PSECT_REL | PSECT_RD | (segment->is_writable ? PSECT_WRT : 0)});
}

/* The assembler describes a module's psects; compilers give the size of each routine. Returns the
 * module's records, which it takes from the table. */
static Text take_module(Image *image, Fields *table)
{
    Text rest = table->rest, routine = TEXT("");
    uint32_t module = image->modules.count, routine_address = 0;
    Text name = image->name;
    for (DstType type = 0; type != DST_MODULE_END && table->rest.length && !table->is_short;) {
        Fields fields = {fields_counted(table)};
        type = fields_byte(&fields);
        fields_byte(&fields);
        uint32_t value = fields_long(&fields);
        Text text = fields_counted(&fields);
        if (type == DST_MODULE_BEGIN && object_is_name(text))
            name = text;
        else if (type == DST_PSECT)
            add_part(image, text, value, fields_long(&fields), module);
        else if (type == DST_ROUTINE_BEGIN)
            routine = text, routine_address = value;
        else if (type == DST_ROUTINE_END)
            add_part(image, routine, routine_address, value, module), routine = TEXT("");
    }
    ARRAY_PUSH(&image->modules, (ImageModule){arena_copy_text(&image->arena, name), TEXT("")});
    return text_slice(rest, 0, rest.length - table->rest.length);
}

/* Zeros fill the table's last block. */
static void read_debug_table(Text bytes, Image *image)
{
    bool is_long = fields_number_at(image->header, IHD$L_LNKFLAGS, 4) & IHD$M_IHSLONG;
    size_t blocks =
        is_long ? symbol_field(image, IHS$L_DSTBLKS, 4) : symbol_field(image, IHS$W_DSTBLKS, 2);
    Fields table = {blocks_at(bytes, symbol_field(image, IHS$L_DSTVBN, 4), blocks * VMS_BLOCK)};
    while (table.rest.length && table.rest.start[0] && !table.is_short) {
        Text records = take_module(image, &table);
        debug_read_module(&(DebugReader){image, image->modules.count - 1}, records);
    }
}

static void add_export(Image *image, const ObjectItem *item)
{
    const ObjectSymbol *symbol = &item->symbol;
    if (item->kind == OBJECT_PSECT && item->code == GSD_SHARED_PSECT) {
        ImageSharedPsect shared = {item->psect, item->psect_offset};
        shared.psect.name = arena_copy_text(&image->arena, shared.psect.name);
        ARRAY_PUSH(&image->shared_psects, shared);
    } else if (item->kind == OBJECT_SYMBOL && symbol->flags & GLOBAL_DEFINED) {
        ObjectSymbol *universal = ARRAY_PUSH(&image->universals, *symbol);
        universal->name = arena_copy_text(&image->arena, symbol->name);
        ImageSymbolKind kind = !(symbol->flags & GLOBAL_RELOCATABLE) ? IMAGE_CONSTANT
                               : symbol->is_entry                    ? IMAGE_ROUTINE
                                                                     : IMAGE_LABEL;
        ARRAY_PUSH(&image->symbols,
                   (ImageSymbol){universal->name, symbol->value, IMAGE_MODULE, kind, true});
    }
}

/* The table is an object module. */
static bool read_global_table(Text bytes, Image *image)
{
    uint32_t block = symbol_field(image, IHS$L_GSTVBN, 4);
    ObjectReader reader = {blocks_at(bytes, block, SIZE_MAX)};
    ObjectItem item = {OBJECT_TITLE};
    while (item.kind != OBJECT_END && object_next(&reader, &item))
        add_export(image, &item);
    image_sort_universals(image);
    return !block || item.kind == OBJECT_END;
}

static int compare_parts(const void *left, const void *right)
{
    const ImagePart *a = left, *b = right;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    return (a->module > b->module) - (a->module < b->module);
}

static void cover_gaps(Image *image)
{
    ARRAY_SORT(&image->parts, compare_parts);
    const size_t described = image->parts.count;
    size_t next = 0;
    uint32_t covered = 0;
    ARRAY_FOR_EACH (segment, &image->segments) {
        uint32_t end = segment->address + segment->size;
        for (covered = MAX(covered, segment->address); covered < end;) {
            ImagePart part = next < described && image->parts.items[next].address < end
                                 ? image->parts.items[next++]
                                 : (ImagePart){.address = end};
            if (part.address > covered)
                add_part(image, TEXT("(unnamed)"), covered, part.address - covered, IMAGE_MODULE);
            covered = MAX(covered, part.address + part.size);
        }
    }
    ARRAY_SORT(&image->parts, compare_parts);
}

/* A part counts as code if a procedure is known to start in it. */
static void mark_code(Image *image, uint32_t procedure)
{
    const ImagePart *part = image_locate(image, procedure).part;
    if (part)
        image->parts.items[part - image->parts.items].flags |= PSECT_EXE;
}

const char *vms_symbols_read(Text bytes, Image *image)
{
    ARRAY_PUSH(&image->modules, (ImageModule){image->name, image->ident});
    if (image->is_shareable && !read_global_table(bytes, image))
        return "its table of global symbols is damaged or cut short";
    read_debug_table(bytes, image);
    cover_gaps(image);
    debug_read_finish(image);
    if (image->transfer)
        mark_code(image, image->transfer);
    ARRAY_FOR_EACH (symbol, &image->symbols)
        if (symbol->kind == IMAGE_ROUTINE)
            mark_code(image, symbol->value);
    return NULL;
}
