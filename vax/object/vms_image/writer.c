/* The header comes first in the file, but its size depends on the number of sections. So the
 * sections are gathered first, with their places counted from the end of the header. */
#include "vax/object/vms_image/writer.h"

#include <sys/param.h>

#include "base/bytes.h"
#include "vax/object/vms_image/fixup_writer.h"
#include "vax/object/vms_image/layout.h"
#include "vax/object/writer.h"
#include "vax/vectors.h"

#define LINKER_NAME TEXT("macro32")
#define STACK_END 0x80000000u

enum {
    TRANSFERS = IHD$C_LENGTH,
    SYMBOLS = TRANSFERS + IHA$C_LENGTH,
    IDENTITY = SYMBOLS + IHS$C_LENGTH,
    DESCRIPTORS = IDENTITY + IHI$C_LENGTH,
    DEFAULT_STACK_PAGES = 20,
    MOST_SECTION_PAGES = UINT16_MAX,
    MOST_HEADER_BLOCKS = UINT8_MAX,
    TYPE_SHIFT = 8 * (ISD$B_TYPE - ISD$L_FLAGS),
};

typedef struct {
    uint32_t address, pages;
    uint32_t flags; /* with the type in the top byte */
    size_t place;   /* in the body */
} Section;

typedef struct {
    const Image *image;
    ARRAY(Section) sections;
    Text name;
    Buffer header, body;
    uint32_t fixups_address;
    size_t debug_place, globals_place;
    unsigned global_records;
} ImageWriter;

static void pad_to_block(Buffer *buffer, char fill)
{
    buffer_fill(buffer, fill, -buffer->length % VMS_BLOCK);
}

/* `bytes` is NULL for demand-zero pages. */
static void add_sections(ImageWriter *writer, uint32_t address, uint32_t size, uint32_t flags,
                         const char *bytes)
{
    for (uint32_t done = 0, pages; done < size; done += pages * IMAGE_PAGE) {
        pages = MIN((size - done) / IMAGE_PAGE, MOST_SECTION_PAGES);
        ARRAY_PUSH(&writer->sections,
                   (Section){address + done, pages, flags, writer->body.length + done});
    }
    if (bytes)
        buffer_append(&writer->body, bytes, size);
}

/* The size of the segment's part that is kept in the file. */
static uint32_t stored_size(const ImageSegment *segment)
{
    bool ends_in_zero_section = segment->is_writable && (!segment->bytes.length ||
                                                         segment->size - segment->bytes.length >=
                                                             IMAGE_FEWEST_ZERO_PAGES * IMAGE_PAGE);
    return ends_in_zero_section ? segment->bytes.length : segment->size;
}

static void add_segment(ImageWriter *writer, const ImageSegment *segment, const char *memory)
{
    const Image *image = writer->image;
    uint32_t flags = segment->is_vector ? ISD$M_VECTOR | ISD$M_PROTECT : 0;
    if (image->is_shareable)
        flags |= (segment->is_shared ? ISD$K_SHRPIC : ISD$K_PRVPIC) << TYPE_SHIFT;
    else if (!segment->is_in_named_cluster)
        flags |= ISD$M_LASTCLU;
    bool is_written = segment->is_writable || vms_fixups_touch(image, segment);
    uint32_t stored = stored_size(segment);
    add_sections(writer, segment->address, stored, flags | (is_written ? ISD$M_WRT | ISD$M_CRF : 0),
                 memory + segment->address);
    add_sections(writer, segment->address + stored, segment->size - stored,
                 flags | ISD$M_WRT | ISD$M_DZRO, NULL);
}

static void gather_sections(ImageWriter *writer)
{
    const Image *image = writer->image;
    writer->fixups_address = image_end(image);
    char *memory = memory_allocate(writer->fixups_address);
    ARRAY_FOR_EACH (segment, &image->segments)
        memcpy(memory + segment->address, segment->bytes.start, segment->bytes.length);
    Buffer fixups = {0};
    vms_fixups_write(image, writer->fixups_address, memory, &fixups);
    ARRAY_FOR_EACH (segment, &image->segments)
        add_segment(writer, segment, memory);
    uint32_t type = image->is_shareable ? ISD$K_PRVFXD : ISD$K_NORMAL;
    add_sections(writer, writer->fixups_address, fixups.length,
                 ISD$M_FIXUPVEC | ISD$M_WRT | ISD$M_CRF | type << TYPE_SHIFT, fixups.data);
    buffer_free(&fixups);
    free(memory);

    uint32_t stack = IMAGE_PAGE * (image->stack_pages ? MIN(image->stack_pages, MOST_SECTION_PAGES)
                                                      : DEFAULT_STACK_PAGES);
    if (!image->is_shareable)
        add_sections(
            writer, STACK_END - stack, stack,
            ISD$M_LASTCLU | ISD$M_WRT | ISD$M_DZRO | (uint32_t)ISD$K_USRSTACK << TYPE_SHIFT, NULL);
}

/* The global symbol table is an object module with one absolute psect. */
static void put_global_table(ImageWriter *writer)
{
    const Image *image = writer->image;
    Buffer *body = &writer->body;
    writer->globals_place = body->length;
    ObjectWriter object = object_begin(
        body, &(ObjectHeader){writer->name, image->ident, LINKER_NAME, .date = image->linked});
    object_put_psect(&object,
                     &(ObjectPsect){TEXT(".$$ABS$$."), 0, PSECT_PIC | PSECT_LIB | PSECT_RD});
    ARRAY_FOR_EACH (shared, &image->shared_psects)
        object_put_shared_psect(&object, &shared->psect, shared->offset);
    ARRAY_FOR_EACH (universal, &image->universals)
        object_put_symbol(&object, universal);
    object_end(&object, &(ObjectEnd){COMPLETION_SUCCESS});
    for (size_t place = writer->globals_place; place < body->length; writer->global_records++)
        place += 2 + roundup(bytes_load16(body->data + place), 2);
    pad_to_block(body, 0);
}

/* No descriptor crosses a block, and the first block's last word is not the list's. */
static void begin_descriptor(Buffer *header, size_t size, const Section *section)
{
    if (header->length % VMS_BLOCK + size + 2 * sizeof(uint16_t) > VMS_BLOCK)
        pad_to_block(header, (char)UINT8_MAX);
    buffer_append_number(header, size, 2);
    buffer_append_number(header, section->pages, 2);
    buffer_append_number(header, section->address / IMAGE_PAGE, 4);
    buffer_append_number(header, section->flags, 4);
}

static void put_descriptors(ImageWriter *writer, uint32_t first_block)
{
    Buffer *header = &writer->header;
    header->length = 0;
    buffer_fill(header, 0, DESCRIPTORS);
    ARRAY_FOR_EACH (section, &writer->sections) {
        bool is_zero = section->flags & ISD$M_DZRO;
        begin_descriptor(header, is_zero ? ISD$C_LENDZRO : ISD$C_LENPRIV, section);
        if (!is_zero)
            buffer_append_number(header, first_block + section->place / VMS_BLOCK, 4);
    }
    ARRAY_FOR_EACH (need, &writer->image->needs) {
        Text name = text_slice(need->name, 0, VMS_LONGEST_IMAGE_NAME);
        uint32_t flags =
            ISD$M_GBL | need->version.control << ISD$V_MATCHCTL | ISD$K_SHRPIC << TYPE_SHIFT;
        begin_descriptor(header, ISD$T_GBLNAM + 1 + name.length + VMS_SECTION_SUFFIX,
                         &(Section){0, MIN(need->pages, MOST_SECTION_PAGES), flags});
        buffer_append_number(header, 0, 4);
        buffer_append_number(header, need->version.ident, 4);
        buffer_append_byte(header, name.length + VMS_SECTION_SUFFIX);
        buffer_format(header, "%.*s_001", TEXT_ARGS(name));
    }
    buffer_append_number(header, 0, 2);
    pad_to_block(header, (char)UINT8_MAX);
}

static void set_counted(char *field, size_t size, Text text)
{
    text = text_slice(text, 0, size - 1);
    *field = text.length;
    if (text.length)
        memcpy(field + 1, text.start, text.length);
}

static void fill_transfers(const Image *image, char *array)
{
    if (image->is_shareable)
        bytes_store32(array + IHA$L_INISHR, image->initializer);
    const uint32_t addresses[] = {VECTOR_IMAGE_START, image->is_shareable ? 0 : image->initializer,
                                  image->transfer};
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        bytes_store32(array, addresses[i]);
        array += addresses[i] ? 4 : 0;
    }
}

static void fill_symbol_places(const ImageWriter *writer, char *fields, uint32_t first_block)
{
    uint32_t blocks = howmany(writer->image->debug_table.length, VMS_BLOCK);
    bytes_store32(fields + IHS$L_DSTVBN,
                  blocks ? first_block + writer->debug_place / VMS_BLOCK : 0);
    bytes_store16(fields + IHS$W_DSTBLKS, MIN(blocks, UINT16_MAX));
    bytes_store32(fields + IHS$L_DSTBLKS, blocks);
    if (writer->global_records)
        bytes_store32(fields + IHS$L_GSTVBN, first_block + writer->globals_place / VMS_BLOCK);
    bytes_store16(fields + IHS$W_GSTRECS, MIN(writer->global_records, UINT16_MAX));
    bytes_store32(fields + IHS$L_GSTRECS, writer->global_records);
}

static void fill_header(const ImageWriter *writer, uint32_t blocks)
{
    const Image *image = writer->image;
    char *header = writer->header.data;
    bytes_store16(header + IHD$W_SIZE, DESCRIPTORS);
    bytes_store16(header + IHD$W_ACTIVOFF, TRANSFERS);
    bytes_store16(header + IHD$W_SYMDBGOFF, SYMBOLS);
    bytes_store16(header + IHD$W_IMGIDOFF, IDENTITY);
    memcpy(header + IHD$W_MAJORID, VMS_IMAGE_FORMAT.start, VMS_IMAGE_FORMAT.length);
    header[IHD$B_HDRBLKCNT] = blocks;
    header[IHD$B_IMGTYPE] = image->is_shareable ? IHD$K_LIM : IHD$K_EXE;
    bytes_store64(header + IHD$Q_PRIVREQS, UINT64_MAX);
    bytes_store32(header + IHD$L_LNKFLAGS,
                  IHD$M_PICIMG | IHD$M_DBGDMT | IHD$M_IHSLONG |
                      (image->transfer ? 0 : IHD$M_LNKNOTFR) |
                      (image->is_shareable && image->initializer ? IHD$M_INISHR : 0) |
                      image->version.control << IHD$V_MATCHCTL);
    bytes_store32(header + IHD$L_IDENT, image->version.ident);
    bytes_store32(header + IHD$L_IAFVA, writer->fixups_address);
    fill_transfers(image, header + TRANSFERS);
    fill_symbol_places(writer, header + SYMBOLS, blocks + 1);
    set_counted(header + IDENTITY + IHI$T_IMGNAM, IHI$S_IMGNAM, writer->name);
    set_counted(header + IDENTITY + IHI$T_IMGID, IHI$S_IMGID, image->ident);
    bytes_store64(header + IDENTITY + IHI$Q_LINKTIME, image->linked);
    set_counted(header + IDENTITY + IHI$T_LINKID, IHI$S_LINKID, LINKER_NAME);
}

const char *vms_image_write(const Image *image, Buffer *out)
{
    char name[VMS_LONGEST_IMAGE_NAME];
    Text given = text_slice(image->title.length ? image->title : image->name, 0, sizeof name);
    ImageWriter writer = {image, .name = text_copy_upper(given, name)};
    gather_sections(&writer);
    writer.debug_place = writer.body.length;
    buffer_append_text(&writer.body, buffer_text(&image->debug_table));
    pad_to_block(&writer.body, 0);
    if (image->is_shareable)
        put_global_table(&writer);

    put_descriptors(&writer, 0); /* only to learn the size */
    uint32_t blocks = writer.header.length / VMS_BLOCK;
    put_descriptors(&writer, blocks + 1);
    fill_header(&writer, blocks);
    buffer_append_text(out, buffer_text(&writer.header));
    buffer_append_text(out, buffer_text(&writer.body));
    buffer_free(&writer.header);
    buffer_free(&writer.body);
    ARRAY_FREE(&writer.sections);
    return blocks > MOST_HEADER_BLOCKS ? "it has more sections than a header can list" : NULL;
}
