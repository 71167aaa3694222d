#include "rmslib/vms_indexed/bucket.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/memory.h"
#include "rmslib/vms_indexed/state.h"

enum {
    LONG_POINTER = 2, /* in IRC$M_PTRSZ: a block number of 4 bytes, as data buckets always have */
    RECOVERY_UNIT = IRC$M_RU_DELETE | IRC$M_RU_UPDATE,
    BARE_RRV = IRC$M_RRV | IRC$M_DELETED | IRC$M_NOPTRSZ,
};

void bucket_rewind(VmsIndexed *file)
{
    free(file->visited);
    file->visited = memory_allocate(file->disk.size / RMS_BLOCK_SIZE / 8 + 1);
    file->bucket = (Bucket){0};
}

static const char *header_fault(const VmsIndexed *file, uint32_t block, const uint8_t *bytes)
{
    size_t used = bytes_load16(bytes + BKT$W_FREESPACE);
    bool is_of_key_0 = bytes[BKT$B_INDEXNO] == 0 || bytes[BKT$B_AREANO] == file->keys[0].data_area;
    if (bytes_load16(bytes + BKT$W_ADRSAMPLE) != (uint16_t)block)
        return "no bucket starts here";
    if (bytes[BKT$B_LEVEL] || !is_of_key_0)
        return "this is not a data bucket of key 0";
    if (bytes[BKT$B_CHECKCHAR] != bytes[file->bucket_bytes - 1])
        return "the bucket's first and last bytes differ, as if it were only partly written";
    if (used < BKT$C_OVERHDSZ || used >= file->bucket_bytes)
        return "the bucket's count of used bytes is impossible";
    return NULL;
}

VmsStatus bucket_load(VmsIndexed *file, uint32_t block)
{
    Text bytes;
    file->bucket = (Bucket){0};
    VmsStatus status = vms_indexed_blocks(file, block, file->bucket_bytes, &bytes);
    if (!vms_succeeded(status))
        return status;
    const char *fault = header_fault(file, block, (const uint8_t *)bytes.start);
    if (fault)
        return vms_indexed_fail(file, RMS$_CHK, block, "%s", fault);
    bytes.length = bytes_load16(bytes.start + BKT$W_FREESPACE);
    file->bucket = (Bucket){block, bytes, .at = BKT$C_OVERHDSZ};
    return RMS$_NORMAL;
}

static VmsStatus load(VmsIndexed *file, uint32_t block)
{
    uint32_t previous = file->bucket.block;
    VmsStatus status = bucket_load(file, block);
    if (!vms_succeeded(status))
        return status;
    if (file->visited[block / 8] & 1 << block % 8)
        return vms_indexed_fail(file, RMS$_CHK, previous,
                                "the chain of buckets runs back to block %u", block);
    file->visited[block / 8] |= 1 << block % 8;
    return RMS$_NORMAL;
}

/* The chain is a ring, and its last bucket is also flagged. Only both together end it. */
VmsStatus bucket_advance(VmsIndexed *file)
{
    const Bucket *bucket = &file->bucket;
    if (!bucket->block)
        return file->first_bucket ? load(file, file->first_bucket) : RMS$_EOF;
    uint32_t next = bytes_load32(bucket->used.start + BKT$L_NXTBKT);
    bool is_last = bucket->used.start[BKT$B_BKTCB] & BKT$M_LASTBKT;
    if (!next || is_last != (next == file->first_bucket))
        return vms_indexed_fail(file, RMS$_CHK, bucket->block,
                                "the link to the next bucket is damaged");
    return is_last ? RMS$_EOF : load(file, next);
}

static VmsStatus check_control(VmsIndexed *file, uint32_t block, unsigned control)
{
    unsigned rest = control & ~(IRC$M_RRV | IRC$M_DELETED);
    if (rest == LONG_POINTER)
        return RMS$_NORMAL;
    if ((rest & ~RECOVERY_UNIT) == LONG_POINTER)
        return vms_indexed_fail(file, RMS$_SUPPORT, block,
                                "a record is marked as changed in a recovery unit, and reading "
                                "those is not implemented");
    if ((control & ~IRC$M_PTRSZ) == BARE_RRV)
        return vms_indexed_fail(file, RMS$_SUPPORT, block,
                                "reading a deleted RRV without a pointer is not implemented");
    return vms_indexed_fail(file, RMS$_IRC, block, "no record starts where one should");
}

/* The control byte, the entry's ID, the RFA's ID and block, and perhaps a size word. */
VmsStatus bucket_entry(VmsIndexed *file, size_t at, size_t bare_size, BucketEntry *entry)
{
    const Bucket *bucket = &file->bucket;
    const char *start = bucket->used.start + at;
    uint8_t control = (uint8_t)start[IRC$B_CONTROL];
    *entry = (BucketEntry){
        .block = bucket->block + (uint32_t)(at / RMS_BLOCK_SIZE),
        .is_rrv = control & IRC$M_RRV,
        .is_deleted = control & IRC$M_DELETED,
    };
    VmsStatus status = check_control(file, entry->block, control);
    if (!vms_succeeded(status))
        return status;

    size_t fixed_part = file->is_prologue_3 ? IRC$C_FIXOVHSZ3 : IRC$C_FIXOVHDSZ;
    bool has_size = !entry->is_rrv && !bare_size;
    size_t header = fixed_part + (has_size ? IRC$C_DATSZFLD : 0), size = 0;
    if (!entry->is_rrv && at + header <= bucket->used.length)
        size = has_size ? bytes_load16(start + fixed_part) : bare_size;
    entry->end = at + header + size;
    if (entry->end > bucket->used.length)
        return vms_indexed_fail(file, RMS$_IRC, entry->block,
                                "a record runs past the end of its bucket");

    uint16_t id = file->is_prologue_3 ? bytes_load16(start + IRC$W_ID) : (uint8_t)start[IRC$B_ID];
    entry->address = (RmsAddress){
        bytes_load32(start + fixed_part - sizeof(uint32_t)),
        file->is_prologue_3 ? bytes_load16(start + IRC$W_RRV_ID) : (uint8_t)start[IRC$B_RRV_ID],
    };
    entry->is_at_home = entry->address.block == bucket->block && entry->address.offset == id;
    entry->body = (Text){start + header, size};
    return RMS$_NORMAL;
}
