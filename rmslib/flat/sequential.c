/* Sequential files. A record's id is its offset. */
#include "rmslib/flat/flat_file.h"
#include "rmslib/flat/framing.h"

/* Variable records with carriage control are text, and text is kept as Linux keeps it. */
static VmsStatus create(RmsFile *file)
{
    RmsAttributes *attributes = &file->attributes;
    if (attributes_make_variable_text(attributes)) {
        file->is_variable_text = true;
        attributes->format = FAB$C_STMLF;
        attributes->record_attributes &= (uint8_t)~FAB$M_BLK;
    }
    return RMS$_NORMAL;
}

/* A writer that died may have left part of a record, which is dropped. Other damage is left for
 * the user to see, and nothing is written after it. */
static VmsStatus mend(RmsFile *file)
{
    if (attributes_are_stream(&file->attributes) || file_is_only_blocks(file))
        return RMS$_NORMAL;
    if (file->is_stale && file->sharing.writes)
        return framing_sound_length(file) == file->disk.size ? RMS$_NORMAL : RMS$_IRC;
    if (!file->was_abandoned)
        return RMS$_NORMAL;
    uint64_t length = framing_sound_length(file);
    if (file->disk.size - length > RMS_LONGEST_RECORD + RMS_BLOCK_SIZE)
        return file->sharing.writes ? RMS$_IRC : RMS$_NORMAL;
    if (file->sharing.writes)
        return disk_resize(&file->disk, length);
    disk_disregard_from(&file->disk, length);
    return RMS$_NORMAL;
}

static VmsStatus open_file(RmsFile *file)
{
    VmsStatus status = mend(file);
    return vms_succeeded(status) && file->sharing.writes ? flat_file_begin_writing(file) : status;
}

/* Blocks that a program wrote into a VAR file may hold counted records or lines. The attributes
 * must say which. */
static void settle_format(RmsFile *file)
{
    RmsAttributes *attributes = &file->attributes;
    if (!file->is_variable_text && attributes->format != FAB$C_VAR)
        return;
    bool is_text = flat_file_is_text(file);
    attributes->format = FAB$C_VAR;
    bool is_counted = !is_text && framing_sound_length(file) == file->disk.size;
    if (!is_counted && (file->is_variable_text || is_text) && file->disk.size) {
        attributes->format = FAB$C_STMLF;
        attributes->record_attributes &= (uint8_t) ~(FAB$M_BLK | FAB$M_MSB);
    }
}

static VmsStatus close_file(RmsFile *file)
{
    if (file->was_block_written && file->disk.size && !file->side.irregulars.count)
        settle_format(file);
    return flat_file_close(file);
}

static VmsStatus start(RmsStream *stream, bool at_end, RecordPlace *place)
{
    place->id = at_end ? stream->file->disk.size : 0;
    return RMS$_NORMAL;
}

static VmsStatus scan(RmsStream *stream, const RecordPlace *from, bool is_past, Found *found)
{
    return framing_read(stream->file, place_start(from, is_past), stream->buffer_size, found);
}

static VmsStatus offset_asked_for(const RmsFile *file, const RmsRequest *request, uint64_t *offset)
{
    if (request->mode == RAB$C_RFA) {
        *offset = record_id(file, request->address);
        return *offset == UINT64_MAX ? RMS$_RFA : RMS$_NORMAL;
    }
    uint64_t number;
    VmsStatus status =
        file->attributes.format == FAB$C_FIX ? record_number(request, &number) : RMS$_RAC;
    if (vms_succeeded(status))
        *offset = framing_fixed_offset(&file->attributes, number);
    return status;
}

/* A record number past the end gives RMS$_EOF, not RMS$_RNF, as on VMS 7.1. */
static VmsStatus locate(RmsStream *stream, const RmsRequest *request, Found *found)
{
    uint64_t offset = 0;
    VmsStatus status = offset_asked_for(stream->file, request, &offset);
    return vms_succeeded(status) ? framing_read(stream->file, offset, stream->buffer_size, found)
                                 : status;
}

static VmsStatus cut(RmsFile *file, uint64_t size)
{
    file->put_end = 0;
    VmsStatus status = disk_resize(&file->disk, size);
    return vms_succeeded(status) ? side_forget_irregulars(&file->side, size) : status;
}

static VmsStatus note_if_irregular(RmsFile *file, uint64_t offset, Text stored, size_t length)
{
    if (!framing_is_irregular(&file->attributes, stored, length))
        return RMS$_NORMAL;
    if (stored.length > UINT16_MAX)
        return RMS$_RSZ;
    VmsStatus status = flat_file_keep_side(file);
    Irregular record = {offset, (uint16_t)length, (uint16_t)stored.length};
    return vms_succeeded(status) ? side_add_irregular(&file->side, record) : status;
}

/* The record keeps its place and its size. */
static VmsStatus overwrite(RmsStream *stream, uint64_t offset, const RmsRequest *request)
{
    RmsFile *file = stream->file;
    Found old = {0};
    VmsStatus status = framing_read(file, offset, request->data.length, &old);
    if (!vms_succeeded(status))
        return status;
    if (old.data.length != request->data.length)
        return RMS$_RSZ;

    Text stored;
    size_t span = (size_t)(old.place.end - old.place.id), size = old.data.length;
    size_t prefix = (size_t)(old.data.start - disk_viewed(&file->disk, old.place.id));
    status = disk_view(&file->disk, old.place.id, span, &stored);
    if (!vms_succeeded(status))
        return status;
    file->scratch.length = 0;
    buffer_append(&file->scratch, stored.start, prefix - old.control.length);
    record_append_control(file, request,
                          text_slice(stored, prefix - old.control.length, old.control.length));
    buffer_append_text(&file->scratch, request->data);
    buffer_append_text(&file->scratch, text_slice(stored, prefix + size, span - prefix - size));

    stored = buffer_text(&file->scratch);
    status =
        note_if_irregular(file, old.place.id + prefix, text_slice(stored, prefix, SIZE_MAX), size);
    return vms_succeeded(status) ? disk_write(&file->disk, old.place.id, stored) : status;
}

static VmsStatus append(RmsFile *file, uint64_t offset, const RmsRequest *request, uint64_t *id)
{
    size_t lead;
    VmsStatus status = framing_build(file, offset, request, &lead);
    Text bytes = buffer_text(&file->scratch);
    *id = offset + lead;
    if (*id / RMS_BLOCK_SIZE >= UINT32_MAX)
        return RMS$_FUL;
    if (vms_succeeded(status))
        status = note_if_irregular(file, *id, (Text){bytes.start + lead, bytes.length - lead},
                                   request->data.length);
    if (vms_succeeded(status))
        status = offset == file->disk.size ? disk_append(&file->disk, bytes)
                                           : disk_write(&file->disk, offset, bytes);
    if (!vms_succeeded(status))
        side_forget_irregulars(&file->side, offset);
    else if (!file->sharing.is_shared)
        file->put_end = file->disk.size;
    return status;
}

/* Away from the end of the file, only TPT or UIF lets a $PUT through. */
static VmsStatus put_within(RmsStream *stream, uint64_t offset, const RmsRequest *request,
                            uint64_t *id)
{
    RmsFile *file = stream->file;
    if (request->options & RAB$M_TPT) {
        VmsStatus status = file->sharing.access & FAB$M_TRN ? cut(file, offset) : RMS$_FAC;
        return vms_succeeded(status) ? append(file, offset, request, id) : status;
    }
    if (!(request->options & RAB$M_UIF) || request->mode == RAB$C_SEQ)
        return RMS$_NEF;
    if (!(file->sharing.access & FAB$M_UPD))
        return RMS$_FAC;
    *id = offset;
    VmsStatus status = locks_check_free(&stream->locks, offset);
    return vms_succeeded(status) ? overwrite(stream, offset, request) : status;
}

static VmsStatus put(RmsStream *stream, const RmsRequest *request, uint64_t *id)
{
    RmsFile *file = stream->file;
    uint64_t size = file->disk.size,
             offset = place_start(&stream->next.place, stream->next.is_past);
    VmsStatus status = RMS$_NORMAL;
    if (request->mode != RAB$C_SEQ)
        status = offset_asked_for(file, request, &offset);
    else if (stream->was_found && (request->options & RAB$M_TPT))
        offset = stream->current.id;
    else if (stream->is_appending || framing_read(file, offset, 1, &(Found){0}) == RMS$_EOF)
        offset = size;
    if (!vms_succeeded(status))
        return status;
    if (request->mode == RAB$C_RFA && offset > size)
        return RMS$_RFA;

    status =
        offset < size ? put_within(stream, offset, request, id) : append(file, offset, request, id);
    if (vms_succeeded(status) && request->mode == RAB$C_SEQ) {
        stream_move_to(stream, file->disk.size);
        stream->is_appending = true;
    }
    return status;
}

static VmsStatus update(RmsStream *stream, const RmsRequest *request)
{
    const RecordPlace *current = &stream->current;
    if (stream->file->attributes.format == FAB$C_UDF &&
        request->data.length != current->end - current->id)
        return RMS$_RSZ;
    return overwrite(stream, current->id, request);
}

static VmsStatus truncate_file(RmsStream *stream)
{
    if (stream->current.id > stream->file->disk.size)
        return RMS$_CUR;
    VmsStatus status = cut(stream->file, stream->current.id);
    if (vms_succeeded(status)) {
        stream_move_to(stream, stream->current.id);
        stream->is_appending = true;
    }
    return status;
}

const Organization organization_sequential = {
    .create = create,
    .open = open_file,
    .close = close_file,
    .flush = flat_file_flush,
    .enter = flat_file_enter,
    .start = start,
    .scan = scan,
    .locate = locate,
    .put = put,
    .update = update,
    .truncate = truncate_file,
};
