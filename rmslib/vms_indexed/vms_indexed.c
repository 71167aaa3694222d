/* Delivers the records, each only once it and its neighbours agree. */
#include <fcntl.h>
#include <stdlib.h>

#include "base/memory.h"
#include "rmslib/rules.h"
#include "rmslib/vms_indexed/bucket.h"
#include "rmslib/vms_indexed/descriptors.h"
#include "rmslib/vms_indexed/expand.h"
#include "rmslib/vms_indexed/format.h"
#include "rmslib/vms_indexed/state.h"

static VmsStatus check_attributes(VmsIndexed *file)
{
    uint32_t key;
    VmsStatus status = rms_attributes_check(&file->attributes, &key);
    if (vms_succeeded(status) || status == RMS$_RFM || status == RMS$_MRS)
        return status;
    if (status == RMS$_POS)
        return vms_indexed_fail(file, status, 0, "key %u does not fit in a record of %zu bytes",
                                key, attributes_longest_record(&file->attributes));
    return vms_indexed_fail(file, status, 1, "the prologue describes an impossible key or area");
}

VmsStatus vms_indexed_open(const char *path, const RmsAttributes *stated, VmsIndexed **result)
{
    VmsIndexed *file = *result = memory_allocate(sizeof *file);
    VmsStatus status = disk_open(&file->disk, path, O_RDONLY);
    if (vms_succeeded(status))
        status = descriptors_read(file);
    if (!vms_succeeded(status))
        return status;
    bucket_rewind(file);
    status = format_settle(file, stated);
    if (!vms_succeeded(status))
        return status;
    vms_indexed_rewind(file);
    return check_attributes(file);
}

void vms_indexed_rewind(VmsIndexed *file)
{
    file->problem[0] = '\0';
    file->last_key.length = 0;
    bucket_rewind(file);
}

const RmsAttributes *vms_indexed_attributes(const VmsIndexed *file)
{
    return &file->attributes;
}

/* An entry's size is believed only if the bucket ends with it, or another entry follows. */
static VmsStatus next_entry(VmsIndexed *file, BucketEntry *entry)
{
    Bucket *bucket = &file->bucket;
    VmsStatus status = RMS$_NORMAL;
    while (vms_succeeded(status) && bucket->at == bucket->used.length)
        status = bucket_advance(file);
    if (vms_succeeded(status))
        status = bucket_entry(file, bucket->at, file->bare_size, entry);
    if (!vms_succeeded(status))
        return status;
    file->record_at = bucket->at;
    bucket->at = entry->end;
    return bucket->at == bucket->used.length
               ? RMS$_NORMAL
               : bucket_entry(file, bucket->at, file->bare_size, &(BucketEntry){0});
}

static VmsStatus check_record(VmsIndexed *file, uint32_t block)
{
    Text data = buffer_text(&file->record);
    size_t longest = file->attributes.record_size ?: RMS_LONGEST_RECORD;
    bool is_fixed = file->attributes.format == FAB$C_FIX;
    if (is_fixed ? data.length != longest : data.length > longest)
        return vms_indexed_fail(file, RMS$_IRC, block, "a record has %zu bytes, %s %zu",
                                data.length, is_fixed ? "not" : "more than", longest);
    KeyEntry key;
    if (!vms_succeeded(key_of_record(file->keys, data, &key)) || !key.length)
        return vms_indexed_fail(file, RMS$_IRC, block, "a record has no valid key 0");
    int order = text_compare(key_entry_text(&key), key_entry_text(&file->last_key));
    if (order < 0 || (order == 0 && !(file->keys[0].flags & XAB$M_DUP)))
        return vms_indexed_fail(file, RMS$_IRC, block, "a record is out of key 0's order");
    key_entry_set(&file->last_key, key_entry_text(&key));
    return RMS$_NORMAL;
}

VmsStatus vms_indexed_next(VmsIndexed *file, RmsRecord *record)
{
    BucketEntry entry;
    do {
        VmsStatus status = next_entry(file, &entry);
        if (vms_succeeded(status) && !entry.is_rrv)
            status = expand_entry(file, &entry, true);
        if (!vms_succeeded(status))
            return status;
    } while (entry.is_rrv || entry.is_deleted);
    *record = (RmsRecord){buffer_text(&file->record), TEXT(""), entry.address};
    return check_record(file, entry.block);
}

/* A compressed key borrows from the one before it, so those in between are expanded too. Another
 * program may have changed the file meanwhile. */
VmsStatus vms_indexed_read_at(VmsIndexed *file, uint32_t block, size_t at, RmsRecord *record)
{
    Bucket *bucket = &file->bucket;
    VmsStatus status =
        bucket->block == block && bucket->at <= at ? RMS$_NORMAL : bucket_load(file, block);
    BucketEntry entry = {.is_deleted = true};
    if (!file->compresses_keys && at < bucket->used.length)
        bucket->at = at;
    while (vms_succeeded(status) && bucket->at <= at && at < bucket->used.length) {
        file->record_at = bucket->at;
        if (vms_succeeded(status = bucket_entry(file, bucket->at, file->bare_size, &entry)) &&
            !entry.is_rrv)
            status = expand_entry(file, &entry, bucket->at == at);
        bucket->at = entry.end;
    }
    if (vms_succeeded(status) && (entry.is_deleted || entry.is_rrv || file->record_at != at))
        status = vms_indexed_fail(file, RMS$_CHK, block,
                                  "the bucket has changed since it was first read");
    if (!vms_succeeded(status)) {
        *bucket = (Bucket){0};
        return status;
    }
    *record = (RmsRecord){buffer_text(&file->record), TEXT(""), entry.address};
    file->last_key.length = 0;
    return check_record(file, entry.block);
}

const char *vms_indexed_problem(const VmsIndexed *file)
{
    return file->problem[0] ? file->problem : NULL;
}

void vms_indexed_close(VmsIndexed *file)
{
    disk_close(&file->disk);
    free(file->visited);
    buffer_free(&file->record);
    free(file);
}
