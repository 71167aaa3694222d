/* A longword that refers to a shareable image holds an offset in it. That offset moves to an
 * import, which is named if the image is a built-in one. What is left in the longword is the
 * distance from the import: zero, or an index into a table. */
#include "vax/object/vms_image/fixup_reader.h"

#include "base/bytes.h"
#include "vax/object/vms_image/layout.h"
#include "vax/vectors.h"

#define DAMAGED "its fix-up section is damaged"

/* A longword to be fixed. Image 0 is the image itself. */
typedef struct {
    uint32_t image, offset, address;
} Fixup;

typedef struct {
    Image *image;
    uint32_t address;
    Text section;
    ARRAY(Fixup) fixups;
} FixupReader;

static Fields list_at(const FixupReader *reader, size_t field)
{
    uint32_t offset = fields_number_at(reader->section, field, 4);
    return offset ? fields_at(reader->section, offset) : (Fields){TEXT("\0\0\0\0")};
}

/* The list gives the names by which the loader looks for the files. */
static bool read_names(FixupReader *reader)
{
    Image *image = reader->image;
    Fields list = list_at(reader, IAF$L_SHLSTOFF);
    if (fields_number_at(reader->section, IAF$L_SHRIMGCNT, 4) != image->needs.count + 1)
        return false;
    fields_bytes(&list, VMS_IMAGE_LIST_ENTRY);
    ARRAY_FOR_EACH (need, &image->needs) {
        Text name =
            fields_counted_at(fields_bytes(&list, VMS_IMAGE_LIST_ENTRY), VMS_IMAGE_LIST_NAME);
        if (!object_is_name(name))
            return false;
        need->name = arena_copy_text(&image->arena, name);
    }
    return true;
}

/* The G^ list holds the longwords themselves; the .ADDRESS list holds their places. */
static bool read_groups(FixupReader *reader, size_t field)
{
    const Image *image = reader->image;
    Fields list = list_at(reader, field);
    for (uint32_t count; (count = fields_long(&list));) {
        uint32_t number = fields_long(&list);
        for (; count && !list.is_short; count--) {
            uint32_t cell = reader->address + reader->section.length - list.rest.length;
            uint32_t item = fields_long(&list);
            uint32_t address = field == IAF$L_G_FIXOFF ? cell : image_base(image) + item;
            if (number > image->needs.count || !image_has_longword(image, address))
                return false;
            ARRAY_PUSH(&reader->fixups, (Fixup){number, image_longword(image, address), address});
        }
    }
    return !list.is_short;
}

/* Sections with fix-ups are writable in the file, and are protected once those are done. */
static bool read_protections(FixupReader *reader)
{
    Image *image = reader->image;
    Fields list = list_at(reader, IAF$L_CHGPRTOFF);
    for (uint32_t count = fields_long(&list); count && !list.is_short; count--) {
        uint32_t address = image_base(image) + fields_long(&list);
        uint32_t size = fields_word(&list) * IMAGE_PAGE;
        bool is_writable = fields_word(&list) == PRT$C_UW;
        ImageSegment *segment = image_segment_at(image, address);
        if (segment && segment->address == address && segment->size <= size)
            segment->is_writable = is_writable;
    }
    return !list.is_short;
}

static void add_import(Image *image, uint32_t library, uint32_t offset, const Vector *vector)
{
    Text need = image->needs.items[library - 1].name;
    char *name = vector ? memory_copy_string(vector->name)
                        : memory_format("%.*s+^X%X", TEXT_ARGS(need), offset);
    ARRAY_PUSH(&image->imports, (ImageImport){arena_copy_text(&image->arena, text_of(name)),
                                              .library = library, .offset = offset});
    free(name);
}

static void add_patch(Image *image, const Fixup *fixup)
{
    const VectorLibrary *library = vector_library(image->needs.items[fixup->image - 1].name);
    const Vector *vector = library ? vector_at(library, fixup->offset) : NULL;
    uint32_t offset = vector ? vector->offset : fixup->offset;
    const ImageImport *last = image->imports.count ? ARRAY_LAST(&image->imports) : NULL;
    if (!last || last->library != fixup->image || last->offset != offset)
        add_import(image, fixup->image, offset, vector);
    image_set_longword(image, fixup->address, fixup->offset - offset);
    ARRAY_PUSH(&image->patches, (ImagePatch){fixup->address, image->imports.count - 1});
}

static int compare_fixups(const void *left, const void *right)
{
    const Fixup *a = left, *b = right;
    if (a->image != b->image)
        return a->image < b->image ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

const char *vms_fixups_read(Image *image, bool has_names)
{
    FixupReader reader = {image, fields_number_at(image->header, IHD$L_IAFVA, 4)};
    if (!reader.address || fields_number_at(image->header, IHD$W_ACTIVOFF, 2) < IHD$C_LENGTH)
        return image->needs.count
                   ? "it has its shareable images at fixed addresses, which is not supported"
                   : NULL;
    reader.section = image_bytes_at(image, reader.address);
    bool is_sound = reader.section.length >= IAF$C_LENGTH && (!has_names || read_names(&reader)) &&
                    read_groups(&reader, IAF$L_G_FIXOFF) && read_groups(&reader, IAF$L_DOTADROFF) &&
                    read_protections(&reader);
    ARRAY_SORT(&reader.fixups, compare_fixups);
    ARRAY_FOR_EACH (fixup, &reader.fixups) {
        if (fixup->image)
            add_patch(image, fixup);
        else
            ARRAY_PUSH(&image->relocations, fixup->address);
    }
    image_sort_patches(image);
    ARRAY_FREE(&reader.fixups);
    return is_sound ? NULL : DAMAGED;
}
