#include "vax/object/message_section.h"

#include "vax/object/fields.h"
#include "vax/vms_all.h"

enum {
    DEEPEST_INDEX = 8,
    MOST_SECTIONS = 10000,
};

void message_sections_of(const Image *image, MessageSections *sections)
{
    ARRAY_FOR_EACH (segment, &image->segments) {
        Fields vector = {segment->bytes};
        if (!text_equal(fields_bytes(&vector, MESSAGE_VECTOR_HEAD.length), MESSAGE_VECTOR_HEAD))
            continue;
        uint32_t address = segment->address + MESSAGE_VECTOR_HEAD.length;
        for (uint32_t offset; sections->count < MOST_SECTIONS && (offset = fields_long(&vector));
             address += sizeof offset) {
            Text section = image_bytes_at(image, address + offset);
            if (fields_number_at(section, MSC$W_SANITY, 2) == MSC$C_SANITY)
                ARRAY_PUSH(sections, section);
        }
    }
}

Text message_section_file(Text section)
{
    Fields name = fields_at(section, MSC$B_INDNAMLEN);
    return fields_number_at(section, MSC$B_TYPE, 1) == MSC$C_IND ? fields_counted(&name) : TEXT("");
}

/* The offset of the record, or 0. An odd offset leads to an index of the keys up to its own. */
static uint32_t find_record(Text section, uint32_t key)
{
    size_t index = fields_number_at(section, MSC$L_INDEX_OFF, 4);
    for (unsigned depth = 0; depth < DEEPEST_INDEX; depth++) {
        if (fields_number_at(section, index + MIDX$B_SANITY, 1) != MIDX$C_SANITY)
            return 0;
        Text bytes = text_slice(section, index, fields_number_at(section, index + MIDX$W_SIZE, 2));
        Fields entries = fields_at(bytes, MIDX$C_ENTRIES);
        uint32_t found, offset;
        do {
            found = fields_long(&entries);
            offset = fields_long(&entries);
        } while (found < key && !entries.is_short);
        if (!(offset & 1))
            return found == key ? offset : 0;
        index = offset - 1;
    }
    return 0;
}

static Text find_facility(Text section, unsigned number)
{
    Fields table = fields_at(section, fields_number_at(section, MSC$L_FAC_OFF, 4));
    for (Fields entries = {fields_bytes(&table, fields_word(&table))}; entries.rest.length;) {
        unsigned found = fields_word(&entries);
        Text name = fields_counted(&entries);
        if (found == number)
            return name;
    }
    return TEXT("");
}

bool message_section_find(Text section, VmsStatus status, SectionMessage *message)
{
    if (fields_number_at(section, MSC$B_TYPE, 1) != MSC$C_MSG)
        return false;
    uint32_t offset = find_record(section, status & STS$M_COND_ID);
    if (!offset && !(status & STS$M_FAC_SP))
        offset = find_record(section, status & STS$M_MSG_NO);
    if (!offset)
        return false;
    Fields strings = fields_at(section, (size_t)offset + MREC$B_IDENTLEN);
    message->facility = find_facility(section, (status & STS$M_FAC_NO) >> STS$V_FAC_NO);
    message->ident = fields_counted(&strings);
    message->text = fields_counted(&strings);
    message->details = fields_number_at(section, (size_t)offset + MREC$B_LEVEL, 4);
    return !strings.is_short;
}
