/* Sequential files. A record's id is its offset. */
#include "rmslib/flat/flat_file.h"
#include "rmslib/flat/framing.h"
#include "rmslib/flat/longest.h"
#include "rmslib/flat/recall.h"
#include "rmslib/flat/sealing.h"

/* A new VAR file with carriage control is stored as Linux text, which is STMLF. */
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

static VmsStatus refuse_broken(const RmsFile *file)
{
    file_say(file, "it has a broken record, so none can be written after it; 'macro32 rms check' "
                   "says where, and 'macro32 rms set' can state another format");
    return RMS$_IRC;
}

/* Drops a last record that a dead writer left unfinished. Any other damage stays, and writing is
 * refused. A reader of counted records finds the record when it gets there: see
 * framing_is_unfinished. */
static VmsStatus drop_unfinished(RmsFile *file)
{
    if (!file->sharing.writes && file->attributes.format != FAB$C_FIX)
        return RMS$_NORMAL;
    uint64_t sealed = file->side.header.seal.length, length;
    VmsStatus status = framing_whole_length(file, sealed, SIZE_MAX, &length);
    if (!vms_succeeded(status) || length == file->disk.size)
        return status;
    length = length > sealed ? length : sealed;
    return framing_is_unfinished(file, length) ? flat_file_drop_tail(file, length)
                                               : refuse_broken(file);
}

/* Before writing to a file that another tool made or changed, checks that its records are whole. */
static VmsStatus check_whole(RmsFile *file)
{
    uint64_t length = file->disk.size;
    VmsStatus status = file->is_recognised ? framing_unpadded_length(file, &length) : RMS$_NORMAL;
    if (length < file->disk.size) {
        file->doubt = (RmsDoubt){"the zeros that fill its last block may be padding, or records",
                                 "--format variable", RMS_REMEDY_STATE, true};
        file->zeros_from = length;
        return status;
    }
    if (vms_succeeded(status))
        status = framing_whole_length(file, 0, SIZE_MAX, &length);
    return vms_succeeded(status) && length < file->disk.size ? refuse_broken(file) : status;
}

static VmsStatus mend(RmsFile *file)
{
    if (attributes_are_stream(&file->attributes) || file_is_only_blocks(file))
        return RMS$_NORMAL;
    if (file->was_abandoned)
        return drop_unfinished(file);
    if (file->sharing.writes)
        return file->is_stale || file->is_recognised ? check_whole(file) : RMS$_NORMAL;
    if (!file->is_recognised)
        return RMS$_NORMAL;
    VmsStatus status = framing_find_last_zeros(&file->disk, &file->zeros_from);
    if (file->zeros_from == file->disk.size)
        file->zeros_from = 0;
    return status;
}

static VmsStatus open_file(RmsFile *file)
{
    VmsStatus status = flat_file_recover(file);
    if (vms_succeeded(status))
        status = mend(file);
    if (vms_succeeded(status) && file->sharing.writes)
        longest_recall(file);
    return vms_succeeded(status) && file->sharing.writes ? sealing_begin_writing(file) : status;
}

/* Blocks that a program wrote into a VAR file may hold counted records or lines. The attributes
 * must say which. */
static VmsStatus settle_format(RmsFile *file)
{
    RmsAttributes *attributes = &file->attributes;
    uint8_t format = attributes->format;
    Sample sample;
    uint64_t length = 0;
    VmsStatus status = recall_sample(file, &sample);
    bool is_text = !recognise_has_binary(sample.first);
    attributes->format = FAB$C_VAR;
    if (vms_succeeded(status) && !is_text)
        status = framing_whole_length(file, 0, SIZE_MAX, &length);
    if (!vms_succeeded(status)) {
        attributes->format = format;
    } else if (length != file->disk.size && (file->is_variable_text || is_text)) {
        attributes->format = FAB$C_STMLF;
        attributes->record_attributes &= (uint8_t) ~(FAB$M_BLK | FAB$M_MSB);
    }
    return status;
}

static VmsStatus close_file(RmsFile *file)
{
    bool is_unsettled = file->was_block_written && file->disk.size &&
                        (file->is_variable_text || file->attributes.format == FAB$C_VAR) &&
                        !side_may_have_irregulars(&file->side);
    VmsStatus status = is_unsettled ? settle_format(file) : RMS$_NORMAL;
    status = status_first(status, flat_file_close(file));
    if (vms_succeeded(status) && file->sharing.writes && !(file->options & FAB$M_UFO))
        longest_remember(file);
    return status;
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

static VmsStatus log_irregular(RmsFile *file, uint64_t offset, Text stored, size_t length,
                               bool is_stamped)
{
    if (stored.length > UINT16_MAX)
        return RMS$_RSZ;
    return flat_file_log(file, (Irregular){offset, (uint16_t)length, (uint16_t)stored.length,
                                           is_stamped ? irregulars_stamp(stored) : 0});
}

/* Overwrites a record, and keeps the log of irregular records in step. The entry has no stamp
 * during the write. A new entry is synced first, which is harmless because the old record has the
 * same length. */
static VmsStatus overwrite_line(RmsFile *file, uint64_t offset, size_t prefix, size_t length)
{
    Text stored = buffer_text(&file->scratch), line = text_slice(stored, prefix, SIZE_MAX);
    bool was_irregular = irregulars_find(&file->side.irregulars, offset + prefix);
    if (!was_irregular && !framing_is_irregular(&file->attributes, line, length))
        return flat_file_overwrite(file, offset, stored);
    VmsStatus status = log_irregular(file, offset + prefix, line, length, false);
    if (vms_succeeded(status) && !was_irregular && side_exists(&file->side))
        status = disk_sync(&file->side.disk);
    if (vms_succeeded(status))
        status = flat_file_overwrite(file, offset, stored);
    return vms_succeeded(status) ? log_irregular(file, offset + prefix, line, length, true)
                                 : status;
}

/* Zeros complete a fixed record that the end of the file cuts, as they do when it is read. */
static VmsStatus fill_last_record(RmsFile *file)
{
    uint64_t size = file->disk.size;
    uint64_t filled = size == file->put_end ? size : framing_filled_length(&file->attributes, size);
    return filled > size ? disk_resize(&file->disk, filled) : RMS$_NORMAL;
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

    return overwrite_line(file, old.place.id, prefix, size);
}

/* Without a side file, binary bytes near its start would bring a text file's format into doubt. */
static VmsStatus prepare_line(RmsFile *file, uint64_t offset, Text stored, size_t length)
{
    if (framing_is_irregular(&file->attributes, stored, length))
        return log_irregular(file, offset, stored, length, true);
    return offset < RECOGNISE_SAMPLE_SIZE && !side_exists(&file->side) &&
                   recognise_has_binary(stored)
               ? sealing_vouch_for_text(file)
               : RMS$_NORMAL;
}

static VmsStatus append(RmsFile *file, uint64_t offset, const RmsRequest *request, uint64_t *id)
{
    size_t lead;
    uint64_t old_size = file->disk.size;
    VmsStatus status = framing_build(file, offset, request, &lead);
    Text bytes = buffer_text(&file->scratch);
    *id = offset + lead;
    if (*id / RMS_BLOCK_SIZE >= UINT32_MAX)
        return RMS$_FUL;
    if (vms_succeeded(status))
        status = prepare_line(file, *id, (Text){bytes.start + lead, bytes.length - lead},
                              request->data.length);
    if (vms_succeeded(status))
        status = flat_file_append(file, offset, bytes);
    if (!vms_succeeded(status))
        return status;
    if (!attributes_are_stream(&file->attributes) ||
        attributes_have_carriage_control(&file->attributes))
        longest_note(file, old_size, request->data.length); /* otherwise it may read as several */
    if (!file->sharing.is_shared)
        file->put_end = file->disk.size;
    return status;
}

/* Away from the end of the file, only TPT or UIF lets a $PUT through. By record number, FAC=PUT is
 * enough for UIF, since a record that was never written cannot be told from one of zeros. */
static VmsStatus put_within(RmsStream *stream, uint64_t offset, const RmsRequest *request,
                            uint64_t *id)
{
    RmsFile *file = stream->file;
    if (request->options & RAB$M_TPT) {
        VmsStatus status =
            file->sharing.access & FAB$M_TRN ? flat_file_cut(file, offset) : RMS$_FAC;
        return vms_succeeded(status) ? append(file, offset, request, id) : status;
    }
    if (!(request->options & RAB$M_UIF) || request->mode == RAB$C_SEQ)
        return RMS$_NEF;
    if (request->mode == RAB$C_RFA && !(file->sharing.access & FAB$M_UPD))
        return RMS$_FAC;
    *id = offset;
    VmsStatus status = locks_check_free(&stream->locks, offset);
    return vms_succeeded(status) ? overwrite(stream, offset, request) : status;
}

/* Where a sequential $PUT goes. If only unused bytes follow the next record's offset, that is the
 * end of the file. */
static VmsStatus offset_of_next(RmsStream *stream, uint64_t *offset)
{
    VmsStatus status =
        stream->is_appending ? RMS$_EOF : framing_read(stream->file, *offset, 1, &(Found){0});
    if (status == RMS$_EOF)
        *offset = stream->file->disk.size;
    return status == RMS$_EOF || status == RMS$_IRC ? RMS$_NORMAL : status;
}

static VmsStatus put(RmsStream *stream, const RmsRequest *request, uint64_t *id)
{
    RmsFile *file = stream->file;
    VmsStatus status = fill_last_record(file);
    if (!vms_succeeded(status))
        return status;
    uint64_t size = file->disk.size,
             offset = place_start(&stream->next.place, stream->next.is_past);
    if (request->mode != RAB$C_SEQ)
        status = offset_asked_for(file, request, &offset);
    else if (stream->was_found && (request->options & RAB$M_TPT))
        offset = stream->current.id;
    else
        status = offset_of_next(stream, &offset);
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
    VmsStatus status = fill_last_record(stream->file);
    return vms_succeeded(status) ? overwrite(stream, current->id, request) : status;
}

static VmsStatus truncate_file(RmsStream *stream)
{
    if (stream->current.id > stream->file->disk.size)
        return RMS$_CUR;
    VmsStatus status = flat_file_cut(stream->file, stream->current.id);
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
    .flush = sealing_flush,
    .enter = flat_file_enter,
    .leave = flat_file_leave,
    .save_attributes = sealing_save_attributes,
    .start = start,
    .scan = scan,
    .locate = locate,
    .put = put,
    .update = update,
    .truncate = truncate_file,
};
