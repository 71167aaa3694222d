#include "rmslib/vms_indexed/expand.h"

#include "base/bytes.h"
#include "rmslib/vms_indexed/state.h"

/* A count of bytes, a count of those before them that are as in the previous key, and the bytes.
 * The last one is repeated to fill the key. A duplicate has no bytes. */
static bool take_compressed_key(Bucket *bucket, size_t size, Text *stored)
{
    Text counts, bytes;
    if (!text_take(stored, IRC$C_KEYCMPOVH, &counts) ||
        !text_take(stored, (uint8_t)counts.start[0], &bytes))
        return false;
    size_t front = (uint8_t)counts.start[1], given = front + bytes.length;
    if ((front && !bucket->has_key) || given > size || (!bytes.length && given != size))
        return false;
    memcpy(bucket->key + front, bytes.start, bytes.length);
    memset(bucket->key + given, bucket->key[given - 1], size - given);
    bucket->has_key = true;
    return true;
}

static bool take_key(VmsIndexed *file, Text *stored)
{
    size_t size = rms_key_size(&file->keys[0]);
    if (file->compresses_keys)
        return take_compressed_key(&file->bucket, size, stored);
    Text key;
    if (!text_take(stored, size, &key))
        return false;
    memcpy(file->bucket.key, key.start, key.length);
    return true;
}

/* Each piece is a size word, the bytes, and a count of further copies of the last byte. */
static bool append_pieces(Buffer *record, Text stored)
{
    while (stored.length) {
        Text size, bytes, count;
        if (!text_take(&stored, sizeof(uint16_t), &size) ||
            !text_take(&stored, bytes_load16(size.start), &bytes) || !text_take(&stored, 1, &count))
            return false;
        buffer_append_text(record, bytes);
        if (count.start[0] && !record->length)
            return false;
        if (count.start[0])
            buffer_fill(record, record->data[record->length - 1], (uint8_t)count.start[0]);
    }
    return true;
}

/* The segments go back from left to right, which need not be their order in the key. False if the
 * record is too short, or they overlap. */
static bool insert_key(Buffer *record, const RmsKey *key, const uint8_t *value)
{
    size_t count = rms_key_segments(key);
    for (size_t done = 0, from = 0; done < count; done++) {
        size_t position = SIZE_MAX, size = 0, offset = 0;
        for (size_t i = 0, at = 0; i < count; at += key->sizes[i++])
            if (key->positions[i] >= from && key->positions[i] < position) {
                position = key->positions[i];
                size = key->sizes[i];
                offset = at;
            }
        if (position > record->length)
            return false;
        size_t after = record->length - position;
        buffer_extend(record, size);
        memmove(record->data + position + size, record->data + position, after);
        memcpy(record->data + position, value + offset, size);
        from = position + size;
    }
    return true;
}

/* Of a deleted record only the key is left, which the next one may borrow from. */
VmsStatus expand_entry(VmsIndexed *file, const BucketEntry *entry, bool is_wanted)
{
    Text stored = entry->body;
    file->record.length = 0;
    if (file->is_prologue_3 && !take_key(file, &stored))
        return vms_indexed_fail(file, RMS$_IRC, entry->block, "a record's key is damaged");
    if (entry->is_deleted || !is_wanted)
        return RMS$_NORMAL;
    if (!file->compresses_data)
        buffer_append_text(&file->record, stored);
    else if (!append_pieces(&file->record, stored))
        return vms_indexed_fail(file, RMS$_IRC, entry->block, "a compressed record is damaged");
    if (file->is_prologue_3 && !insert_key(&file->record, &file->keys[0], file->bucket.key))
        return vms_indexed_fail(file, RMS$_IRC, entry->block, "a record has no room for its key");
    return RMS$_NORMAL;
}
