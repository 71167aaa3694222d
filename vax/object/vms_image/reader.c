#include "vax/object/vms_image/reader.h"

#include <elf.h>
#include <sys/param.h>

#include "vax/object/vms_image/fixup_reader.h"
#include "vax/object/vms_image/layout.h"
#include "vax/object/vms_image/symbol_reader.h"
#include "vax/vectors.h"

enum {
    ALPHA_MAJOR_ID = 3,
    ALPHA_IMAGE_TYPE = 52,
    MOST_NEEDS = 1000,
};

bool vms_image_recognize(Text bytes)
{
    Text format = text_slice(bytes, IHD$W_MAJORID, VMS_IMAGE_FORMAT.length);
    uint32_t transfers = fields_number_at(bytes, IHD$W_ACTIVOFF, 2);
    return text_starts_with_ignoring_case(format, TEXT("020")) && transfers &&
           transfers < VMS_BLOCK;
}

static bool is_alpha_image(Text bytes)
{
    uint32_t type = fields_number_at(bytes, ALPHA_IMAGE_TYPE, 4);
    return fields_number_at(bytes, 0, 4) == ALPHA_MAJOR_ID &&
           (type == IHD$K_EXE || type == IHD$K_LIM);
}

/* VMS tells the kinds of image apart by the last word of the first block. A task image for the
 * PDP-11 has its name in Radix-50 at the start of that block. */
static bool is_pdp11_image(Text bytes)
{
    uint32_t alias = fields_number_at(bytes, IHD$W_ALIAS, 2);
    return bytes.length > VMS_BLOCK && bytes.length % VMS_BLOCK == 0 &&
           (alias == IHD$C_RSX || alias == IHD$C_BPA) && fields_number_at(bytes, 0, 2);
}

const char *vms_image_other_processor(Text bytes)
{
    if (text_equal(text_slice(bytes, 0, SELFMAG), TEXT(ELFMAG))) {
        if (fields_number_at(bytes, offsetof(Elf64_Ehdr, e_machine), 2) == EM_IA_64)
            return "it is for Itanium, not for the VAX";
        return "it is an ELF file, for x86-64 OpenVMS or for Unix, not for VAX/VMS";
    }
    if (is_alpha_image(bytes))
        return "it is for Alpha, not for the VAX";
    if (text_equal(text_slice(bytes, 0, 2), TEXT("MZ")))
        return "it is for MS-DOS or Windows, not for the VAX";
    if (is_pdp11_image(bytes))
        return "it seems to be for the PDP-11, or for the VAX's compatibility mode";
    return NULL;
}

/* A name may be padded, and must not hold control characters. */
static Text read_name(Image *image, Text name)
{
    name = text_trim(name);
    return arena_copy_text(&image->arena, object_is_name(name) ? name : TEXT(""));
}

static void read_identity(Image *image)
{
    Text header = image->header;
    size_t start = fields_number_at(header, IHD$W_IMGIDOFF, 2);
    bool is_short = fields_number_at(header, IHD$W_SIZE, 2) < start + IHI$C_LENGTH;
    size_t shift = is_short ? IHI$C_LENGTH - VMS_SHORT_IDENTITY : 0;
    image->name = read_name(image, fields_counted_at(header, start + IHI$T_IMGNAM));
    if (!image->name.length)
        image->name = TEXT(".MAIN.");
    image->ident = read_name(image, fields_counted_at(header, start + IHI$T_IMGID - shift));
    Fields time = fields_at(header, start + IHI$Q_LINKTIME - shift);
    image->linked = fields_number(&time, sizeof image->linked);
}

/* The array holds SYS$IMGSTA if the image has tracebacks, then any LIB$INITIALIZE, then the main
 * procedure. */
static void read_transfers(Image *image, uint32_t flags)
{
    size_t array = fields_number_at(image->header, IHD$W_ACTIVOFF, 2);
    for (size_t entry = IHA$L_TFRADR1; entry <= IHA$L_TFRADR3; entry += 4) {
        uint32_t address = fields_number_at(image->header, array + entry, 4);
        if (!address)
            break;
        if (address != VECTOR_IMAGE_START) {
            image->initializer = image->transfer;
            image->transfer = address;
        }
    }
    if (image->is_shareable)
        image->initializer =
            flags & IHD$M_INISHR ? fields_number_at(image->header, array + IHA$L_INISHR, 4) : 0;
}

/* A shareable image may have a reference for each of its sections: NAME_001, NAME_002 and so on. */
static const char *add_reference(Image *image, Text descriptor)
{
    Text name = fields_counted_at(descriptor, ISD$T_GBLNAM);
    if (name.length <= VMS_SECTION_SUFFIX || !object_is_name(name))
        return "a reference to a shareable image has no name";
    name.length -= VMS_SECTION_SUFFIX;
    if (image->needs.count && text_equal(ARRAY_LAST(&image->needs)->name, name))
        return NULL;
    if (image->needs.count == MOST_NEEDS)
        return "it refers to more than 1000 shareable images";
    uint32_t flags = fields_number_at(descriptor, ISD$L_FLAGS, 4);
    ImageVersion version = {MIN((flags & ISD$M_MATCHCTL) >> ISD$V_MATCHCTL, MATCH_NEVER),
                            fields_number_at(descriptor, ISD$L_IDENT, 4)};
    ARRAY_PUSH(&image->needs, (ImageNeed){arena_copy_text(&image->arena, name), version,
                                          fields_number_at(descriptor, ISD$W_PAGCNT, 2)});
    return NULL;
}

static const char *add_section(Text bytes, Image *image, Text descriptor)
{
    uint32_t flags = fields_number_at(descriptor, ISD$L_FLAGS, 4);
    uint32_t pages = fields_number_at(descriptor, ISD$W_PAGCNT, 2);
    if (fields_number_at(descriptor, ISD$B_TYPE, 1) == ISD$K_USRSTACK) {
        image->stack_pages = pages;
        return NULL;
    }
    if (flags & ISD$M_GBL)
        return add_reference(image, descriptor);
    ImageSegment segment = {.address = fields_number_at(descriptor, ISD$L_VPNPFC, 3) * IMAGE_PAGE,
                            .size = pages * IMAGE_PAGE,
                            .is_writable = flags & ISD$M_WRT,
                            .is_vector = flags & ISD$M_VECTOR};
    if (!(flags & ISD$M_DZRO)) {
        size_t block = fields_number_at(descriptor, ISD$L_VBN, 4);
        if (!block)
            return "a section has no place in the file";
        segment.bytes = text_slice(bytes, (block - 1) * VMS_BLOCK, segment.size);
        if (segment.bytes.length < segment.size)
            return "it is cut short";
    }
    if (pages)
        ARRAY_PUSH(&image->segments, segment);
    return NULL;
}

static const char *read_sections(Text bytes, Image *image)
{
    size_t offset = fields_number_at(image->header, IHD$W_SIZE, 2);
    for (size_t size; (size = fields_number_at(image->header, offset, 2));) {
        if (size == VMS_NEXT_BLOCK) {
            offset = roundup(offset + 1, VMS_BLOCK);
            continue;
        }
        Text descriptor = text_slice(image->header, offset, size);
        if (size < ISD$C_LENDZRO || descriptor.length < size)
            return "its list of sections is damaged";
        const char *mistake = add_section(bytes, image, descriptor);
        if (mistake)
            return mistake;
        offset += size;
    }
    return image->segments.count ? NULL : "it has no sections";
}

static int compare_segments(const void *left, const void *right)
{
    const ImageSegment *a = left, *b = right;
    return (a->address > b->address) - (a->address < b->address);
}

/* Each segment gets its own copy of its bytes, which the fix-ups then change. */
static const char *own_segments(Image *image, size_t file_size)
{
    ARRAY_SORT(&image->segments, compare_segments);
    uint64_t end = 0, stored = 0;
    ARRAY_FOR_EACH (segment, &image->segments) {
        stored += segment->bytes.length;
        if (segment->address < end || stored > file_size)
            return "its sections overlap";
        end = (uint64_t)segment->address + segment->size;
        if (end > IMAGE_LIMIT)
            return "it has a section above 512 MiB, as a system image or a driver does";
        segment->bytes = arena_copy_text(&image->arena, segment->bytes);
    }
    return NULL;
}

const char *vms_image_read(Text bytes, Image *image)
{
    Text format = text_slice(bytes, IHD$W_MAJORID, VMS_IMAGE_FORMAT.length);
    if (!text_equal(format, VMS_IMAGE_FORMAT) && !text_equal(format, VMS_IMAGE_OLDER_FORMAT))
        return "its format is not 0204 or 0205, which are the two that can be read";
    size_t header_size = fields_number_at(bytes, IHD$B_HDRBLKCNT, 1) * VMS_BLOCK;
    uint32_t type = fields_number_at(bytes, IHD$B_IMGTYPE, 1);
    uint32_t flags = fields_number_at(bytes, IHD$L_LNKFLAGS, 4);
    if (bytes.length < MAX(header_size, VMS_BLOCK))
        return "it is cut short";
    if (!header_size || (type != IHD$K_EXE && type != IHD$K_LIM))
        return "its header is damaged";
    uint32_t alias = fields_number_at(bytes, IHD$W_ALIAS, 2);
    if (alias != (uint16_t)IHD$C_NATIVE && alias != IHD$C_CLI)
        return "its header is damaged; was it copied as text?";

    image->is_vms = true;
    image->is_shareable = type == IHD$K_LIM;
    image->header = arena_copy_text(&image->arena, text_slice(bytes, 0, header_size));
    image->version = (ImageVersion){MIN((flags & IHD$M_MATCHCTL) >> IHD$V_MATCHCTL, MATCH_NEVER),
                                    fields_number_at(bytes, IHD$L_IDENT, 4)};
    read_identity(image);
    read_transfers(image, flags);
    const char *mistake = read_sections(bytes, image);
    mistake = mistake ? mistake : own_segments(image, bytes.length);
    mistake = mistake ? mistake : vms_fixups_read(image, text_equal(format, VMS_IMAGE_FORMAT));
    return mistake ? mistake : vms_symbols_read(bytes, image);
}
