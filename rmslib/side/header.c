#include "rmslib/side/header.h"

#include <assert.h>

#include "base/memory.h"
#include "rmslib/host/hash.h"
#include "rmslib/rules.h"
#include "vax/vms.h"

#define MAGIC "M32S"
#define MEMBER(member) FIELD(SideHeader, #member, member)

enum {
    AT_VERSION = 4,
    AT_FIELDS = 8,
    AT_HEAD = 192,
    AT_CHECKSUM = AT_HEAD + SIDE_HEAD_SIZE,

    /* Version 1 has only the first fields of each list, and gives each of them 8 bytes. */
    FIRST_VERSION_ATTRIBUTES = 20,
    FIRST_VERSION_MEMBERS = 3,
    FIRST_VERSION_WIDTH = 8,
};

_Static_assert(AT_CHECKSUM + 8 == SIDE_HEADER_SIZE, "the checksum ends the header");

static const Field members[] = {
    MEMBER(state),      MEMBER(seal.length),     MEMBER(seal.fingerprint), MEMBER(is_temporary),
    MEMBER(is_assumed), MEMBER(is_without_list), MEMBER(padding),          MEMBER(append.start),
    MEMBER(append.end), MEMBER(journal_at),
};

/* `width` is 0 for each field's own size. False if a value does not fit its field. */
static bool take_fields(const char **at, const Field *fields, size_t count, size_t width,
                        void *structure)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t value = 0;
        memcpy(&value, *at, width ?: fields[i].size);
        *at += width ?: fields[i].size;
        if (!rules_store(&fields[i], structure, value))
            return false;
    }
    return true;
}

static char *put_fields(char *at, const Field *fields, size_t count, const void *structure)
{
    for (size_t i = 0; i < count; at += fields[i++].size)
        memcpy(at, (const char *)structure + fields[i].offset, fields[i].size);
    return at;
}

static bool is_possible(const SideHeader *header, const RmsAttributes *attributes)
{
    return header->state <= SIDE_EMPTY && header->padding <= header->seal.length &&
           header->append.start <= header->append.end &&
           (!header->journal_at ||
            (header->journal_at >= SIDE_HEADER_SIZE && header->journal_at <= INT64_MAX)) &&
           rms_attributes_check(attributes, &(uint32_t){0}) ==
               (attributes->organization == FAB$C_IDX ? RMS$_NPK : RMS$_NORMAL);
}

VmsStatus header_decode(Text bytes, SideHeader *header, RmsAttributes *attributes)
{
    if (bytes.length < AT_FIELDS || memcmp(bytes.start, MAGIC, AT_VERSION) != 0)
        return RMS$_IFA;
    *header = (SideHeader){.version = bytes_load32(bytes.start + AT_VERSION)};
    if (header->version > SIDE_VERSION)
        return RMS$_PLV;
    if (!header->version || bytes.length < SIDE_HEADER_SIZE ||
        bytes_load64(bytes.start + AT_CHECKSUM) != hash_bytes(0, (Text){bytes.start, AT_CHECKSUM}))
        return RMS$_IFA;

    bool is_first = header->version == 1;
    size_t width = is_first ? FIRST_VERSION_WIDTH : 0;
    const char *at = bytes.start + AT_FIELDS;
    *attributes = (RmsAttributes){0};
    if (!take_fields(&at, attribute_fields,
                     is_first ? FIRST_VERSION_ATTRIBUTES : ATTRIBUTE_FIELD_COUNT, width,
                     attributes) ||
        !take_fields(&at, members, is_first ? FIRST_VERSION_MEMBERS : COUNT_OF(members), width,
                     header))
        return RMS$_IFA;
    memcpy(header->seal.head, bytes.start + AT_HEAD, SIDE_HEAD_SIZE);
    if (is_first && attributes->organization == FAB$C_REL)
        header->journal_at = SIDE_HEADER_SIZE;
    attributes_complete(attributes);
    return is_possible(header, attributes) ? RMS$_NORMAL : RMS$_IFA;
}

void header_encode(char bytes[SIDE_HEADER_SIZE], const SideHeader *header,
                   const RmsAttributes *attributes)
{
    memset(bytes, 0, SIDE_HEADER_SIZE);
    bytes_store32(bytes, bytes_load32(MAGIC));
    bytes_store32(bytes + AT_VERSION, SIDE_VERSION);
    char *at = put_fields(bytes + AT_FIELDS, attribute_fields, ATTRIBUTE_FIELD_COUNT, attributes);
    at = put_fields(at, members, COUNT_OF(members), header);
    assert(at <= bytes + AT_HEAD);
    memcpy(bytes + AT_HEAD, header->seal.head, SIDE_HEAD_SIZE);
    bytes_store64(bytes + AT_CHECKSUM, hash_bytes(0, (Text){bytes, AT_CHECKSUM}));
}
