/* The section has a head and four lists: G^ cells, protections, images and .ADDRESS places. An
 * operand that refers to a shareable image goes through a cell, so that the code stays read-only
 * and can be shared. Any other longword is changed where it is. */
#include "vax/object/vms_image/fixup_writer.h"

#include <sys/param.h>

#include "base/bytes.h"
#include "vax/object/vms_image/layout.h"

enum {
    MODE_LONG_RELATIVE_DEFERRED = 0xFF
};

typedef struct {
    const Image *image;
    uint32_t address;
    char *memory;
    Buffer *section;
} FixupWriter;

static void put_long(FixupWriter *writer, uint32_t value)
{
    buffer_append_number(writer->section, value, 4);
}

static void set_long(FixupWriter *writer, size_t offset, uint32_t value)
{
    bytes_store32(writer->section->data + offset, value);
}

static const ImageImport *import_of(const Image *image, const ImagePatch *patch)
{
    return &image->imports.items[patch->import];
}

/* A group is a count, the number of an image, and longwords. An empty one is left out. */
static size_t begin_group(FixupWriter *writer, uint32_t library)
{
    put_long(writer, 0);
    put_long(writer, library);
    return writer->section->length;
}

static void end_group(FixupWriter *writer, size_t first)
{
    set_long(writer, first - 8, (writer->section->length - first) / 4);
    if (writer->section->length == first)
        writer->section->length -= 8;
}

/* The address of the cell with this offset in the group that starts at `first`. */
static uint32_t enter_cell(FixupWriter *writer, size_t first, uint32_t offset)
{
    size_t cell = first;
    while (cell < writer->section->length && bytes_load32(writer->section->data + cell) != offset)
        cell += 4;
    if (cell == writer->section->length)
        put_long(writer, offset);
    return writer->address + cell;
}

static void put_cells(FixupWriter *writer)
{
    const Image *image = writer->image;
    for (uint32_t library = 1; library <= image->needs.count; library++) {
        size_t first = begin_group(writer, library);
        ARRAY_FOR_EACH (patch, &image->patches) {
            if (!patch->is_operand || import_of(image, patch)->library != library)
                continue;
            char *field = writer->memory + patch->address;
            uint32_t cell =
                enter_cell(writer, first, import_of(image, patch)->offset + bytes_load32(field));
            field[-1] = (char)MODE_LONG_RELATIVE_DEFERRED;
            bytes_store32(field, cell - (patch->address + 4));
        }
        end_group(writer, first);
    }
}

static void put_places(FixupWriter *writer)
{
    const Image *image = writer->image;
    size_t first = begin_group(writer, 0);
    ARRAY_FOR_EACH (address, &image->relocations)
        put_long(writer, *address - image_base(image));
    end_group(writer, first);
    for (uint32_t library = 1; library <= image->needs.count; library++) {
        first = begin_group(writer, library);
        ARRAY_FOR_EACH (patch, &image->patches) {
            if (patch->is_operand || import_of(image, patch)->library != library)
                continue;
            char *field = writer->memory + patch->address;
            bytes_store32(field, import_of(image, patch)->offset + bytes_load32(field));
            put_long(writer, patch->address - image_base(image));
        }
        end_group(writer, first);
    }
}

bool vms_fixups_touch(const Image *image, const ImageSegment *segment)
{
    ARRAY_FOR_EACH (address, &image->relocations)
        if (*address - segment->address < segment->size)
            return true;
    ARRAY_FOR_EACH (patch, &image->patches)
        if (patch->address - segment->address < segment->size && !patch->is_operand &&
            import_of(image, patch)->library)
            return true;
    return false;
}

static void put_protection(FixupWriter *writer, uint32_t address, uint32_t size, unsigned code)
{
    put_long(writer, address - image_base(writer->image));
    buffer_append_number(writer->section, size / IMAGE_PAGE, 2);
    buffer_append_number(writer->section, code, 2);
}

/* The fix-up section itself comes first. Its size is filled in last. */
static void put_protections(FixupWriter *writer)
{
    size_t start = writer->section->length;
    put_long(writer, 0);
    put_protection(writer, writer->address, 0, PRT$C_UREW);
    ARRAY_FOR_EACH (segment, &writer->image->segments)
        if (!segment->is_writable && vms_fixups_touch(writer->image, segment))
            put_protection(writer, segment->address, segment->size, PRT$C_UR);
    set_long(writer, start, (writer->section->length - start) / ICP$C_LENGTH);
}

static void put_images(FixupWriter *writer)
{
    Buffer *section = writer->section;
    buffer_fill(section, 0, VMS_IMAGE_LIST_ENTRY);
    section->data[section->length - VMS_IMAGE_LIST_ENTRY + VMS_IMAGE_LIST_SIZE_BYTE] =
        VMS_IMAGE_LIST_ENTRY;
    ARRAY_FOR_EACH (need, &writer->image->needs) {
        size_t end = section->length + VMS_IMAGE_LIST_ENTRY;
        buffer_fill(section, 0, VMS_IMAGE_LIST_NAME);
        fields_put_counted(section, text_slice(need->name, 0, VMS_LONGEST_IMAGE_NAME));
        buffer_fill(section, 0, end - section->length);
    }
}

/* Points the head's field at the list, unless that is empty. Returns the list's offset. */
static size_t put_list(FixupWriter *writer, size_t field, void (*put)(FixupWriter *writer))
{
    size_t start = writer->section->length;
    put(writer);
    set_long(writer, field, writer->section->length > start ? start : 0);
    return start;
}

void vms_fixups_write(const Image *image, uint32_t address, char *memory, Buffer *section)
{
    FixupWriter writer = {image, address, memory, section};
    buffer_fill(section, 0, IAF$C_LENGTH);
    bytes_store16(section->data + IAF$W_SIZE, IAF$C_LENGTH);
    bytes_store16(section->data + IAF$W_FLAGS, image->is_shareable << IAF$V_SHR);
    set_long(&writer, IAF$L_SHRIMGCNT, image->needs.count + 1);
    put_list(&writer, IAF$L_G_FIXOFF, put_cells);
    put_long(&writer, 0);
    size_t protections = put_list(&writer, IAF$L_CHGPRTOFF, put_protections);
    put_list(&writer, IAF$L_SHLSTOFF, put_images);
    if (put_list(&writer, IAF$L_DOTADROFF, put_places) < section->length)
        put_long(&writer, 0);
    buffer_fill(section, 0, -section->length % IMAGE_PAGE);
    bytes_store16(section->data + protections + 4 + ICP$W_NPAGES, section->length / IMAGE_PAGE);
}
