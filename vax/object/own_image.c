#include "vax/object/own_image.h"

#include <stddef.h>

#include "vax/object/fields.h"

#define MAGIC TEXT("M32IMG\n") /* after the version byte */

enum {
    PLAIN_VERSION = 1,
    SHARING_VERSION = 2, /* written only for an image that needs a shareable one */
    MOST_COLUMNS = 5,
};

/* A member of a structure. A number takes its own size in the file, and a Text a longword count and
 * its bytes. */
typedef struct {
    uint8_t offset, size;
} Column;

#define COLUMN(Type, member)                                                                       \
    {                                                                                              \
        offsetof(Type, member), sizeof((Type *)0)->member                                          \
    }

/* A table in the file is a longword count and that many rows. */
typedef Column Layout[MOST_COLUMNS + 1];

static const Layout header_layout = {COLUMN(Image, name), COLUMN(Image, linked),
                                     COLUMN(Image, transfer)};
static const Layout segments_layout = {COLUMN(ImageSegment, address), COLUMN(ImageSegment, size),
                                       COLUMN(ImageSegment, is_writable),
                                       COLUMN(ImageSegment, bytes)};
static const Layout imports_layout = {COLUMN(ImageImport, name), COLUMN(ImageImport, is_undefined)};
static const Layout needs_layout = {COLUMN(ImageNeed, name), COLUMN(ImageNeed, version.control),
                                    COLUMN(ImageNeed, version.ident)};
static const Layout places_layout = {COLUMN(ImageImport, library), COLUMN(ImageImport, offset)};
static const Layout patches_layout = {COLUMN(ImagePatch, address), COLUMN(ImagePatch, import)};
static const Layout modules_layout = {COLUMN(ImageModule, name), COLUMN(ImageModule, ident)};
static const Layout parts_layout = {COLUMN(ImagePart, psect), COLUMN(ImagePart, address),
                                    COLUMN(ImagePart, size), COLUMN(ImagePart, module),
                                    COLUMN(ImagePart, flags)};
static const Layout symbols_layout = {COLUMN(ImageSymbol, name), COLUMN(ImageSymbol, value),
                                      COLUMN(ImageSymbol, module), COLUMN(ImageSymbol, kind),
                                      COLUMN(ImageSymbol, is_global)};
static const Layout sources_layout = {COLUMN(ImageSource, name)};
static const Layout lines_layout = {COLUMN(ImageLine, address), COLUMN(ImageLine, line),
                                    COLUMN(ImageLine, source)};

#define FOR_EACH_TABLE(DO)                                                                         \
    DO(segments) DO(imports) DO(patches) DO(modules) DO(parts) DO(symbols) DO(sources) DO(lines)

/* The reader and writer tell a column's type from its size, so the sizes must differ. */
_Static_assert(sizeof(Text) > sizeof(VmsTime) && sizeof(bool) == 1 &&
                   sizeof(ImageSymbolKind) == 4 && sizeof(MatchControl) == 4,
               "the sizes of the members are the sizes in the file");

uint32_t image_checksum(Text bytes)
{
    uint32_t sum = 2166136261U;
    for (size_t i = 0; i < bytes.length; i++)
        sum = (sum ^ (uint8_t)bytes.start[i]) * 16777619U;
    return sum;
}

static void write_row(Buffer *out, const Layout layout, const void *row)
{
    for (const Column *column = layout; column->size; column++) {
        const void *member = (const char *)row + column->offset;
        if (column->size == sizeof(Text)) {
            buffer_append_number(out, ((const Text *)member)->length, 4);
            buffer_append_text(out, *(const Text *)member);
        } else {
            buffer_append(out, member, column->size);
        }
    }
}

void own_image_write(const Image *image, Buffer *out)
{
    size_t start = out->length;
    buffer_append_byte(out, image->needs.count ? SHARING_VERSION : PLAIN_VERSION);
    buffer_append_text(out, MAGIC);
    write_row(out, header_layout, image);
#define WRITE_TABLE(table)                                                                         \
    buffer_append_number(out, image->table.count, 4);                                              \
    ARRAY_FOR_EACH (row, &image->table)                                                            \
        write_row(out, table##_layout, row);
    FOR_EACH_TABLE(WRITE_TABLE)
    if (image->needs.count) {
        WRITE_TABLE(needs)
        ARRAY_FOR_EACH (import, &image->imports)
            write_row(out, places_layout, import);
    }
    buffer_append_number(out, image_checksum(text_slice(buffer_text(out), start, SIZE_MAX)), 4);
}

static void read_row(Fields *fields, const Layout layout, void *row, Arena *arena)
{
    for (const Column *column = layout; column->size; column++) {
        void *member = (char *)row + column->offset;
        if (column->size == sizeof(Text))
            *(Text *)member = arena_copy_text(arena, fields_bytes(fields, fields_long(fields)));
        else if (column->size == sizeof(bool))
            *(bool *)member = fields_byte(fields);
        else
            memcpy(member, &(uint64_t){fields_number(fields, column->size)}, column->size);
    }
}

static bool has_sound_segments(const Image *image)
{
    uint32_t end = IMAGE_START;
    ARRAY_FOR_EACH (segment, &image->segments) {
        if (segment->address < end || segment->address % IMAGE_PAGE || !segment->size ||
            (uint64_t)segment->address + segment->size > IMAGE_LIMIT ||
            segment->bytes.length > segment->size)
            return false;
        end = segment->address + segment->size;
    }
    return true;
}

static bool has_sound_imports(const Image *image)
{
    ARRAY_FOR_EACH (import, &image->imports)
        if (!object_is_name(import->name) || import->library > image->needs.count)
            return false;
    ARRAY_FOR_EACH (need, &image->needs)
        if (!object_is_name(need->name) || need->version.control > MATCH_NEVER)
            return false;
    uint32_t end = 0;
    ARRAY_FOR_EACH (patch, &image->patches) {
        if (patch->address < end || patch->import >= image->imports.count ||
            !image_bytes_at(image, patch->address).length ||
            !image_bytes_at(image, patch->address + 3).length)
            return false;
        end = patch->address + 4;
    }
    return true;
}

static bool has_sound_parts(const Image *image)
{
    ARRAY_FOR_EACH (module, &image->modules)
        if (!object_is_name(module->name))
            return false;
    ARRAY_FOR_EACH (part, &image->parts)
        if (!object_is_name(part->psect) || part->module >= image->modules.count || !part->size ||
            (uint64_t)part->address + part->size > IMAGE_LIMIT ||
            (part > image->parts.items && part->address < part[-1].address))
            return false;
    return true;
}

static bool has_sound_symbols(const Image *image)
{
    ARRAY_FOR_EACH (symbol, &image->symbols)
        if (!object_is_name(symbol->name) || symbol->module >= image->modules.count ||
            symbol->kind > IMAGE_CONSTANT ||
            (symbol > image->symbols.items && symbol->value < symbol[-1].value))
            return false;
    return true;
}

static bool has_sound_lines(const Image *image)
{
    ARRAY_FOR_EACH (source, &image->sources)
        if (!object_is_name(source->name) || strchr(source->name.start, '/'))
            return false;
    ARRAY_FOR_EACH (line, &image->lines)
        if ((line->line && line->source >= image->sources.count) ||
            (line > image->lines.items && line->address < line[-1].address))
            return false;
    return true;
}

static const char *check_tables(const Image *image)
{
    return !has_sound_segments(image)  ? "its segments are damaged"
           : !has_sound_imports(image) ? "its imports are damaged"
           : !has_sound_parts(image)   ? "its modules or psects are damaged"
           : !has_sound_symbols(image) ? "its symbols are damaged"
           : !has_sound_lines(image)   ? "its line table is damaged"
                                       : NULL;
}

bool own_image_recognize(Text bytes)
{
    return text_equal(text_slice(bytes, 1, MAGIC.length), MAGIC);
}

const char *own_image_read(Text bytes, Image *image)
{
    if (bytes.start[0] != PLAIN_VERSION && bytes.start[0] != SHARING_VERSION)
        return "its format is not version 1 or 2, which this macro32 reads; link it again";

    Fields fields = {text_slice(bytes, 1 + MAGIC.length, SIZE_MAX)};
    read_row(&fields, header_layout, image, &image->arena);
#define READ_TABLE(table)                                                                          \
    for (uint32_t count = fields_long(&fields); count && !fields.is_short; count--)                \
        read_row(&fields, table##_layout,                                                          \
                 ARRAY_PUSH(&image->table, (__typeof__(*image->table.items)){0}), &image->arena);
    FOR_EACH_TABLE(READ_TABLE)
    if (bytes.start[0] == SHARING_VERSION) {
        READ_TABLE(needs)
        ARRAY_FOR_EACH (import, &image->imports)
            read_row(&fields, places_layout, import, &image->arena);
    }
    uint32_t sum = fields_long(&fields);
    if (fields.is_short)
        return "it is cut short";
    if (fields.rest.length || sum != image_checksum((Text){bytes.start, bytes.length - 4}))
        return "its checksum is wrong";
    image_chain_symbols(image);
    return check_tables(image);
}
