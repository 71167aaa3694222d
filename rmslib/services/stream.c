/* Connects, rewinds, flushes and disconnects streams, and frees their locks. */
#include "rmslib/indexed/indexed.h"

static bool has_key(const RmsStream *stream, uint8_t key_number)
{
    const RmsAttributes *attributes = &stream->file->attributes;
    return attributes->organization != FAB$C_IDX || key_number < attributes->key_count;
}

static VmsStatus position(RmsStream *stream, uint8_t key_number, bool at_end)
{
    RmsFile *file = stream->file;
    if (stream->allows_records && !has_key(stream, key_number))
        return RMS$_KRF;
    stream->next = (Bookmark){.place.key_number = key_number};
    stream->has_current = stream->was_found = false;
    stream->is_appending = at_end;
    stream->last_put.length = 0;
    VmsStatus status = file_enter(file);
    if (vms_succeeded(status) && stream->allows_records)
        status = file->organization->start(stream, at_end, &stream->next.place);

    bool is_after_blocks = at_end && file->attributes.organization == FAB$C_SEQ;
    stream->next_block = 1 + (is_after_blocks ? blocks_in(file->disk.size) : 0);
    return file_leave(file, status);
}

/* Only a sequential file can mix block and record I/O. In any other, the first stream's choice
 * binds the later ones. */
static VmsStatus choose_access(RmsStream *stream, uint32_t options)
{
    RmsFile *file = stream->file;
    bool is_mixed = file->sharing.access & FAB$M_BRO;
    stream->allows_records = !file_is_only_blocks(file) && !(is_mixed && (options & RAB$M_BIO));
    stream->allows_blocks = is_mixed || !stream->allows_records;
    if (file->attributes.organization == FAB$C_SEQ)
        return RMS$_NORMAL;

    stream->allows_blocks = !stream->allows_records;
    if (stream->allows_records ? file->has_had_blocks : file->has_had_records)
        return RMS$_IOP;
    file->has_had_blocks = stream->allows_blocks;
    file->has_had_records = stream->allows_records;
    if (stream->allows_records || file->attributes.organization != FAB$C_IDX)
        return RMS$_NORMAL;
    return indexed_begin_blocks(file);
}

static void free_stream(RmsStream *stream)
{
    indexed_free_stream(stream);
    locks_free(&stream->locks);
    free(stream);
}

VmsStatus rms_connect(RmsFile *file, uint32_t options, uint8_t key_number, RmsStream **result)
{
    *result = NULL;
    if (file->streams.count && !file->sharing.has_many_streams)
        return RMS$_CCR;
    RmsStream *stream = memory_allocate(sizeof *stream);
    stream->file = file;
    stream->locks.descriptor = file->sharing.locks_records ? disk_reopen(&file->disk) : -1;
    VmsStatus status = file->sharing.locks_records && stream->locks.descriptor < 0
                           ? RMS$_ENQ
                           : choose_access(stream, options);
    if (vms_succeeded(status))
        status = position(stream, key_number, options & RAB$M_EOF);
    if (vms_succeeded(status))
        *result = *ARRAY_PUSH(&file->streams, stream);
    else
        free_stream(stream);
    return status;
}

VmsStatus rms_disconnect(RmsStream *stream)
{
    RmsFile *file = stream->file;
    ARRAY_FOR_EACH (other, &file->streams)
        if (*other == stream)
            *other = file->streams.items[--file->streams.count];
    free_stream(stream);
    return disk_drain(&file->disk);
}

VmsStatus rms_flush(RmsStream *stream)
{
    RmsFile *file = stream->file;
    return file->sharing.writes ? file_confirm_stored(file, file->organization->flush(file))
                                : RMS$_NORMAL;
}

VmsStatus rms_rewind(RmsStream *stream, uint8_t key_number)
{
    if (file_is_sequential_only(stream->file))
        return RMS$_IOP;
    locks_drop_all(&stream->locks);
    VmsStatus status = rms_flush(stream);
    return vms_succeeded(status) ? position(stream, key_number, false) : status;
}

VmsStatus rms_free(RmsStream *stream)
{
    stream->has_current = stream->was_found = false;
    return locks_drop_all(&stream->locks) ? RMS$_NORMAL : RMS$_RNL;
}

VmsStatus rms_release(RmsStream *stream, RmsAddress address)
{
    uint64_t id = record_id(stream->file, address);
    if (id == stream->current.id)
        stream->has_current = stream->was_found = false;
    return locks_drop(&stream->locks, id) ? RMS$_NORMAL : RMS$_RNL;
}
