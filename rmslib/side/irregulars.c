#include "rmslib/side/irregulars.h"

#include "rmslib/host/hash.h"

enum {
    OFFSET_BITS = 48,
    AT_STAMP = 6,
    AT_LENGTH = 8,
    AT_SPAN = 10,
    AT_CHECKSUM = 12,
};

uint16_t irregulars_stamp(Text stored)
{
    return (uint16_t)(1 + hash_bytes(0, stored) % UINT16_MAX);
}

static size_t count_before(const Irregulars *list, uint64_t offset)
{
    size_t low = 0, high = list->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (list->items[middle].offset < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Irregular *irregulars_find(const Irregulars *list, uint64_t offset)
{
    size_t place = count_before(list, offset);
    return place < list->count && list->items[place].offset == offset ? &list->items[place] : NULL;
}

void irregulars_apply(Irregulars *list, Irregular entry)
{
    size_t place = count_before(list, entry.offset), count = list->count;
    if (!entry.span) {
        list->count = place;
        return;
    }
    if (place == count || list->items[place].offset != entry.offset) {
        ARRAY_PUSH(list, entry);
        memmove(&list->items[place + 1], &list->items[place], (count - place) * sizeof entry);
    }
    list->items[place] = entry;
}

static uint32_t checksum_of(const char *bytes)
{
    return (uint32_t)hash_bytes(0, (Text){bytes, AT_CHECKSUM});
}

void irregulars_encode(Buffer *out, Irregular entry)
{
    char *bytes = buffer_extend(out, IRREGULAR_ENTRY_SIZE);
    bytes_store64(bytes, entry.offset);
    bytes_store16(bytes + AT_STAMP, entry.stamp);
    bytes_store16(bytes + AT_LENGTH, entry.length);
    bytes_store16(bytes + AT_SPAN, entry.span);
    bytes_store32(bytes + AT_CHECKSUM, checksum_of(bytes));
}

bool irregulars_decode(const char *bytes, Irregular *entry)
{
    *entry = (Irregular){
        .offset = bytes_load64(bytes) & ((UINT64_C(1) << OFFSET_BITS) - 1),
        .length = bytes_load16(bytes + AT_LENGTH),
        .span = bytes_load16(bytes + AT_SPAN),
        .stamp = bytes_load16(bytes + AT_STAMP),
    };
    return checksum_of(bytes) == bytes_load32(bytes + AT_CHECKSUM) && entry->length <= entry->span;
}
