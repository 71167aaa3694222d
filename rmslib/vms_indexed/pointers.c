#include "rmslib/vms_indexed/pointers.h"

#include "base/bytes.h"

Pointers pointers_begin(VmsIndexed *file, size_t key_number)
{
    file->bucket = (Bucket){0};
    return (Pointers){file, key_number, file->indexes[key_number].first_bucket, file->disk.size};
}

static bool take_bucket(Pointers *pointers)
{
    size_t size = pointers->file->indexes[pointers->key_number].bucket_bytes;
    uint32_t block = pointers->next_bucket;
    Text bytes;
    if (!block || !size || pointers->bytes_left < size ||
        !vms_succeeded(vms_indexed_blocks(pointers->file, block, size, &bytes)) ||
        bytes_load16(bytes.start + BKT$W_ADRSAMPLE) != (uint16_t)block || bytes.start[BKT$B_LEVEL])
        return false;
    pointers->bytes_left -= size;
    pointers->next_bucket =
        bytes.start[BKT$B_BKTCB] & BKT$M_LASTBKT ? 0 : bytes_load32(bytes.start + BKT$L_NXTBKT);
    bytes = text_slice(bytes, 0, bytes_load16(bytes.start + BKT$W_FREESPACE));
    pointers->records = text_slice(bytes, BKT$C_OVERHDSZ, SIZE_MAX);
    return true;
}

/* Before prologue 3, a control byte, an ID and perhaps a count of duplicates come first. Then there
 * is a size word, the key and the pointers. */
static bool take_record(Pointers *pointers)
{
    const VmsIndexed *file = pointers->file;
    Text *records = &pointers->records, part;
    size_t key_size = rms_key_size(&file->keys[pointers->key_number]);
    size_t header = file->is_prologue_3                  ? 0
                    : records->start[0] & IRC$M_NODUPCNT ? IRC$C_DATOVHDSZ
                                                         : IRC$C_DATOVHDSZ + IRC$C_DCNTSZFLD;
    if (!text_take(records, header + IRC$C_DATSZFLD, &part) ||
        !text_take(records, bytes_load16(part.start + header), &pointers->pointers))
        return false;
    if (file->indexes[pointers->key_number].compresses_keys && pointers->pointers.length)
        key_size = IRC$C_KEYCMPOVH + (uint8_t)pointers->pointers.start[0];
    return text_take(&pointers->pointers, key_size, &part);
}

/* A pointer is a control byte, an ID, and a block number of two to four bytes. */
bool pointers_next(Pointers *pointers, RmsAddress *address)
{
    for (;;) {
        while (!pointers->pointers.length)
            if (!(pointers->records.length ? take_record(pointers) : take_bucket(pointers)))
                return false;
        Text control, id, block;
        text_take(&pointers->pointers, 1, &control);
        if (control.start[0] & IRC$M_NOPTRSZ)
            continue;
        size_t block_size = sizeof(uint16_t) + (control.start[0] & IRC$M_PTRSZ);
        if (block_size > sizeof address->block ||
            !text_take(&pointers->pointers, pointers->file->is_prologue_3 ? 2 : 1, &id) ||
            !text_take(&pointers->pointers, block_size, &block))
            return false;
        *address = (RmsAddress){0};
        memcpy(&address->offset, id.start, id.length);
        memcpy(&address->block, block.start, block.length);
        if (!(control.start[0] & IRC$M_DELETED))
            return true;
    }
}
