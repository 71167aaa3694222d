/* PKWARE's one field has a CRC and then the file system's attributes, by their ATR$C codes.
 * Info-ZIP has a field for each of the RMS control blocks that describe the file. */
#include "archives/zip/vms_fields.h"

#include <zlib.h>

#include "base/memory.h"
#include "vax/vms.h"
#include "vax/vms_all.h"

enum {
    TAG_PKWARE = 0x000C,
    TAG_INFO_ZIP = 0x4D49,
    FIELD_HEADER_SIZE = 4, /* a tag and a size */
    CRC_SIZE = 4,
};

/* An Info-ZIP field: a name, flags, the block's size, four spare bytes, and the block. */
enum {
    AT_FLAGS = 4,
    AT_SIZE = 6,
    AT_BLOCK = 12,
    METHOD_BITS = 7,
    STORED = 0,
    WITHOUT_ZEROS = 1,
    DEFLATED = 2,
    DEFLATED_HEADER_SIZE = 6, /* a zip method and a CRC */
    LARGEST_BLOCK = 512,
};

static bool take_field(Text *extra, unsigned *tag, Text *body)
{
    Text header;
    if (!text_take(extra, FIELD_HEADER_SIZE, &header))
        return false;
    *tag = (unsigned)member_number(header, 0, 2);
    return text_take(extra, member_number(header, 2, 2), body);
}

bool vms_fields_take(Text *extra, unsigned tag, Text *body)
{
    for (unsigned found; take_field(extra, &found, body);)
        if (found == tag)
            return true;
    return false;
}

static bool has_crc(Text bytes, uint64_t crc)
{
    return crc32_z(0, (const Bytef *)bytes.start, bytes.length) == crc;
}

static bool read_pkware(Text field, Member *member)
{
    RmsHistory *history = &member->attributes.history;
    VmsTime *const dates[] = {&history->created, &history->revised, &history->expires,
                              &history->backed_up};
    Text rest = text_slice(field, CRC_SIZE, SIZE_MAX), value;
    if (!has_crc(rest, member_number(field, 0, CRC_SIZE)))
        return false;
    for (unsigned code; take_field(&rest, &code, &value);) {
        uint64_t number = member_number(value, 0, value.length);
        if (code >= ATR$C_CREDATE && code <= ATR$C_BAKDATE)
            *dates[code - ATR$C_CREDATE] = (VmsTime)number;
        else if (code == ATR$C_RECATTR)
            member_set_record_attributes(member, value);
        else if (code == ATR$C_FPRO)
            member_set_protection(member, (uint16_t)number);
        else if (code == ATR$C_UIC)
            history->owner = (uint32_t)number;
        else if (code == ATR$C_ASCDATES) /* which starts with the revision number */
            history->revision = (uint16_t)number;
    }
    return true;
}

/* From the lowest bit up: a 0 for a zero byte, or a 1 and the byte. */
static bool expand_zeros(Text packed, char *block, size_t size)
{
    size_t bit = 0;
    for (size_t i = 0; i < size; i++) {
        unsigned bits = (unsigned)member_number(packed, bit / 8, 2) >> bit % 8;
        block[i] = (char)(bits & 1 ? bits >> 1 : 0);
        bit += bits & 1 ? 9 : 1;
    }
    return bit <= 8 * packed.length;
}

static bool inflate_block(Text packed, char *block, size_t size)
{
    Text data = text_slice(packed, DEFLATED_HEADER_SIZE, SIZE_MAX);
    z_stream stream = {.next_in = (Bytef *)data.start,
                       .avail_in = (uInt)data.length,
                       .next_out = (Bytef *)block,
                       .avail_out = (uInt)size};
    if (member_number(packed, 0, 2) == STORED) {
        memcpy(block, data.start, data.length < size ? data.length : size);
    } else if (inflateInit2(&stream, -MAX_WBITS) == Z_OK) {
        inflate(&stream, Z_FINISH);
        inflateEnd(&stream);
    }
    return has_crc((Text){block, size}, member_number(packed, 2, CRC_SIZE));
}

static void read_fab(Text fab, Member *member)
{
    RmsAttributes *attributes = &member->attributes;
    member->has_attributes = true;
    attributes->organization = (uint8_t)member_number(fab, FAB$B_ORG, 1);
    attributes->format = (uint8_t)member_number(fab, FAB$B_RFM, 1);
    attributes->record_attributes = (uint8_t)member_number(fab, FAB$B_RAT, 1);
    attributes->bucket_size = (uint8_t)member_number(fab, FAB$B_BKS, 1);
    attributes->control_size = (uint8_t)member_number(fab, FAB$B_FSZ, 1);
    attributes->record_size = (uint16_t)member_number(fab, FAB$W_MRS, 2);
    attributes->extension = (uint16_t)member_number(fab, FAB$W_DEQ, 2);
    attributes->global_buffers = (uint16_t)member_number(fab, FAB$W_GBC, 2);
}

static void read_header_block(Text xab, Member *member)
{
    member->longest_record = (uint16_t)member_number(xab, XAB$W_LRL, 2);
    member_set_end(member, (uint32_t)member_number(xab, XAB$L_EBK, 4),
                   (uint16_t)member_number(xab, XAB$W_FFB, 2));
}

static void read_revision(Text xab, Member *member)
{
    member->attributes.history.revision = (uint16_t)member_number(xab, XAB$W_RVN, 2);
    member->attributes.history.revised = (VmsTime)member_number(xab, XAB$Q_RDT, 8);
}

static void read_dates(Text xab, Member *member)
{
    RmsHistory *history = &member->attributes.history;
    read_revision(xab, member);
    history->created = (VmsTime)member_number(xab, XAB$Q_CDT, 8);
    history->expires = (VmsTime)member_number(xab, XAB$Q_EDT, 8);
    history->backed_up = (VmsTime)member_number(xab, XAB$Q_BDT, 8);
}

static void read_protection(Text xab, Member *member)
{
    member_set_protection(member, (uint16_t)member_number(xab, XAB$W_PRO, 2));
    member->attributes.history.owner = (uint32_t)member_number(xab, XAB$L_UIC, 4);
}

/* An indexed file has its keys and areas in its own prologue, so their blocks are not needed. */
static bool read_info_zip(Text field, Member *member)
{
    static const struct {
        const char *name;
        void (*read)(Text block, Member *member);
    } readers[] = {{"VFAB", read_fab},
                   {"VFHC", read_header_block},
                   {"VDAT", read_dates},
                   {"VRDT", read_revision},
                   {"VPRO", read_protection}};
    for (size_t i = 0; i < sizeof readers / sizeof *readers; i++) {
        if (!text_equal(text_slice(field, 0, AT_FLAGS), text_of(readers[i].name)))
            continue;
        char room[LARGEST_BLOCK] = {0};
        unsigned method = member_number(field, AT_FLAGS, 2) & METHOD_BITS;
        Text packed = text_slice(field, AT_BLOCK, SIZE_MAX),
             block = {room, member_number(field, AT_SIZE, 2)};
        if (method == STORED)
            block = packed;
        else if (method > DEFLATED || block.length > sizeof room ||
                 !(method == WITHOUT_ZEROS ? expand_zeros : inflate_block)(packed, room,
                                                                           block.length))
            return false;
        readers[i].read(block, member);
    }
    return true;
}

bool vms_fields_read(Text extra, Member *member)
{
    bool is_sound = true;
    unsigned tag;
    for (Text body; take_field(&extra, &tag, &body);) {
        if (tag == TAG_PKWARE)
            is_sound &= read_pkware(body, member);
        if (tag == TAG_INFO_ZIP)
            is_sound &= read_info_zip(body, member);
    }
    return is_sound;
}

static bool is_known(unsigned tag, Text body)
{
    /* Zip64, NTFS, PKWARE's Unix, and Info-ZIP's times, owners and Unicode texts. */
    static const uint16_t others[] = {0x0001, 0x000A, 0x000D, 0x5455, 0x5855,
                                      0x7855, 0x7875, 0x6375, 0x7075};
    static const char *const blocks[] = {"VFAB", "VALL", "VFHC", "VDAT", "VRDT",
                                         "VPRO", "VKEY", "VNAM", "VMSV"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (tag == others[i]) /* unless it is PKWARE's field with a damaged tag */
            return body.length <= CRC_SIZE ||
                   !has_crc(text_slice(body, CRC_SIZE, SIZE_MAX), member_number(body, 0, CRC_SIZE));
    for (size_t i = 0; i < COUNT_OF(blocks) && tag == TAG_INFO_ZIP; i++)
        if (text_equal(text_slice(body, 0, AT_FLAGS), text_of(blocks[i])))
            return true;
    return tag == TAG_PKWARE && body.length > CRC_SIZE;
}

bool vms_fields_may_be_lost(Text extra)
{
    size_t unknown = extra.length;
    unsigned tag;
    for (Text body; take_field(&extra, &tag, &body);)
        if (is_known(tag, body))
            unknown -= FIELD_HEADER_SIZE + body.length;
    return unknown >= FIELD_HEADER_SIZE + AT_BLOCK;
}
