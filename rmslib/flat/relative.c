/* Relative files in VMS's layout: a prologue block, then buckets of cells. A record's id is its
 * number. Every change goes straight to the host. */
#include "rmslib/flat/relative.h"

#include "base/bytes.h"
#include "rmslib/flat/flat_file.h"
#include "rmslib/flat/sealing.h"
#include "rmslib/host/prologue_block.h"

enum {
    PROLOGUE_FIRST_BLOCK = 0x68,
    PROLOGUE_LAST_NUMBER = 0x6C,
    PROLOGUE_END_BLOCK = 0x70,
    PROLOGUE_VERSION = 0x74,
    VERSION = 1,
    FIRST_DATA_BLOCK = 2,

    CELL_DELETED = 0x04,
    CELL_USED = 0x08,
};

/* Geometry */

static uint64_t bucket_bytes(const RmsFile *file)
{
    return (uint64_t)file->attributes.bucket_size * RMS_BLOCK_SIZE;
}

static uint64_t cells_per_bucket(const RmsFile *file)
{
    return bucket_bytes(file) / attributes_cell_size(&file->attributes);
}

static uint64_t bucket_offset(const RmsFile *file, uint64_t number)
{
    return RMS_BLOCK_SIZE + (number - 1) / cells_per_bucket(file) * bucket_bytes(file);
}

static uint64_t cell_offset(const RmsFile *file, uint64_t number)
{
    return bucket_offset(file, number) +
           (number - 1) % cells_per_bucket(file) * attributes_cell_size(&file->attributes);
}

/* The first cell of the bucket that holds this offset. */
static uint64_t first_cell_at(const RmsFile *file, uint64_t offset)
{
    return (offset - RMS_BLOCK_SIZE) / bucket_bytes(file) * cells_per_bucket(file) + 1;
}

static uint64_t last_number(const RmsFile *file)
{
    return file->attributes.last_number ? file->attributes.last_number : INT32_MAX;
}

/* The prologue */

static VmsStatus write_prologue(RmsFile *file)
{
    char block[RMS_BLOCK_SIZE] = {0};
    uint64_t blocks = file->disk.size ? file->disk.size / RMS_BLOCK_SIZE : 1;
    bytes_store16(block + PROLOGUE_FIRST_BLOCK, FIRST_DATA_BLOCK);
    bytes_store32(block + PROLOGUE_LAST_NUMBER, (uint32_t)last_number(file));
    bytes_store32(block + PROLOGUE_END_BLOCK, (uint32_t)blocks + 1);
    bytes_store16(block + PROLOGUE_VERSION, VERSION);
    bytes_store16(block + PROLOGUE_CHECKSUM, prologue_checksum(block));
    return disk_write(&file->disk, 0, (Text){block, sizeof block});
}

static bool is_prologue(Text block)
{
    return prologue_is_sound(block) &&
           bytes_load16(block.start + PROLOGUE_FIRST_BLOCK) == FIRST_DATA_BLOCK;
}

bool relative_is_prologue(Text block)
{
    return is_prologue(block) && bytes_load16(block.start + PROLOGUE_VERSION) == VERSION;
}

/* After a loss of power the prologue may tell of buckets that were never stored. */
static VmsStatus read_prologue(RmsFile *file)
{
    Text block;
    VmsStatus status = disk_view(&file->disk, 0, RMS_BLOCK_SIZE, &block);
    if (!vms_succeeded(status))
        return status;
    if (!is_prologue(block))
        return RMS$_PLG;
    if (bytes_load16(block.start + PROLOGUE_VERSION) != VERSION)
        return RMS$_PLV;
    uint32_t last = bytes_load32(block.start + PROLOGUE_LAST_NUMBER);
    bool is_cut =
        bytes_load32(block.start + PROLOGUE_END_BLOCK) > file->disk.size / RMS_BLOCK_SIZE + 1;
    file->attributes.last_number = last < INT32_MAX ? last : 0;
    if (!is_cut)
        return RMS$_NORMAL;
    if (file->side.header.state == SIDE_CLOSED || !file->side.header.version)
        return RMS$_PLG;
    return file->sharing.writes ? write_prologue(file) : RMS$_NORMAL;
}

static VmsStatus create(RmsFile *file)
{
    return file_is_only_blocks(file) ? RMS$_NORMAL : write_prologue(file);
}

/* A file that another tool has emptied has no records, and a writer gives it its prologue again. */
static VmsStatus open_file(RmsFile *file)
{
    bool is_emptied = file->is_stale && !file->disk.size;
    VmsStatus status = flat_file_recover(file);
    if (vms_succeeded(status) && !file_is_only_blocks(file) && !is_emptied)
        status = read_prologue(file);
    if (vms_succeeded(status) && is_emptied && file->sharing.writes)
        status = create(file);
    return vms_succeeded(status) && file->sharing.writes ? sealing_begin_writing(file) : status;
}

/* Reading */

static VmsStatus decode_cell(const RmsAttributes *attributes, const char *cell, Found *found)
{
    size_t control = attributes->control_size, length = attributes->record_size;
    if (attributes->format != FAB$C_FIX) {
        length = (size_t)bytes_load16(cell + 1) - control;
        cell += 2;
    }
    found->control = (Text){cell + 1, control};
    found->data = (Text){cell + 1 + control, length};
    return length <= attributes->record_size ? RMS$_NORMAL : RMS$_IRC;
}

/* RMS$_NORMAL for a record, RMS$_OK_DEL for what is left of one, RMS$_OK_RNF for an unused cell. */
static VmsStatus read_cell(RmsFile *file, uint64_t number, Found *found)
{
    size_t size = attributes_cell_size(&file->attributes);
    Text cell;
    VmsStatus status = disk_view(&file->disk, cell_offset(file, number), size, &cell);
    found->place.id = number;
    found->place.end = number + 1;
    found->data = found->control = TEXT("");
    found->is_absent = true;
    if (!vms_succeeded(status))
        return status;
    uint8_t state = cell.length ? (uint8_t)cell.start[0] : 0;
    if (!state)
        return RMS$_OK_RNF;
    if ((state & ~CELL_DELETED) != CELL_USED || cell.length < size)
        return RMS$_IRC;
    found->is_absent = state & CELL_DELETED;
    return status_first(found->is_absent ? RMS$_OK_DEL : RMS$_NORMAL,
                        decode_cell(&file->attributes, cell.start, found));
}

/* A high record number leaves a hole in the host file, which is passed without reading it. */
static VmsStatus first_record_from(RmsFile *file, uint64_t number, Found *found)
{
    enum {
        CELLS_BETWEEN_LOOKS = 64
    };
    for (size_t empty = 1; number <= last_number(file); number++, empty++) {
        if (empty % CELLS_BETWEEN_LOOKS == 0) {
            uint64_t data = disk_skip_hole(&file->disk, cell_offset(file, number));
            if (number < first_cell_at(file, data))
                number = first_cell_at(file, data);
        }
        if (cell_offset(file, number) >= file->disk.size || number > last_number(file))
            break;
        VmsStatus status = read_cell(file, number, found);
        if (status == RMS$_NORMAL || !vms_succeeded(status))
            return status;
    }
    return RMS$_EOF;
}

/* For ROP=EOF, finds the cell after the last record, by scanning ever longer tails of the file. */
static VmsStatus start(RmsStream *stream, bool at_end, RecordPlace *place)
{
    RmsFile *file = stream->file;
    place->id = 1;
    if (!at_end || file->disk.size <= RMS_BLOCK_SIZE)
        return RMS$_NORMAL;
    uint64_t from = first_cell_at(file, file->disk.size);
    for (uint64_t step = 1; place->id == 1 && from > 1; step *= 2) {
        from = from > step ? from - step : 1;
        Found found;
        VmsStatus status;
        for (uint64_t at = from; vms_succeeded(status = first_record_from(file, at, &found));)
            at = place->id = found.place.end;
        if (status != RMS$_EOF)
            return status;
    }
    return RMS$_NORMAL;
}

static VmsStatus scan(RmsStream *stream, const RecordPlace *from, bool is_past, Found *found)
{
    return first_record_from(stream->file, place_start(from, is_past), found);
}

static VmsStatus number_asked_for(const RmsFile *file, const RmsRequest *request, uint64_t *number)
{
    VmsStatus status;
    if (request->mode == RAB$C_KEY) {
        status = record_number(request, number);
    } else {
        *number = record_id(file, request->address);
        status = *number && *number <= INT32_MAX ? RMS$_NORMAL : RMS$_RFA;
    }
    return vms_succeeded(status) && *number > last_number(file) ? RMS$_MRN : status;
}

static VmsStatus locate(RmsStream *stream, const RmsRequest *request, Found *found)
{
    uint64_t number = 0;
    VmsStatus status = number_asked_for(stream->file, request, &number);
    if (!vms_succeeded(status))
        return status;
    uint32_t match = request->mode == RAB$C_KEY ? request->options & (RAB$M_KGE | RAB$M_KGT) : 0;
    if (match == (RAB$M_KGE | RAB$M_KGT))
        return RMS$_ROP;
    if (match) {
        status = first_record_from(stream->file, number + (match == RAB$M_KGT), found);
        return status == RMS$_EOF ? RMS$_RNF : status;
    }
    status = read_cell(stream->file, number, found);
    if (!vms_succeeded(status) || !found->is_absent || (request->options & RAB$M_NXR))
        return status;
    return status == RMS$_OK_DEL && request->mode == RAB$C_RFA ? RMS$_DEL : RMS$_RNF;
}

/* Writing */

static VmsStatus make_room(RmsFile *file, uint64_t number)
{
    uint64_t end = bucket_offset(file, number) + bucket_bytes(file);
    if (end <= file->disk.size)
        return RMS$_NORMAL;
    VmsStatus status = end / RMS_BLOCK_SIZE < UINT32_MAX ? disk_resize(&file->disk, end) : RMS$_FUL;
    return vms_succeeded(status) ? write_prologue(file) : status;
}

static VmsStatus set_state(RmsFile *file, uint64_t number, char state)
{
    return disk_write(&file->disk, cell_offset(file, number), (Text){&state, 1});
}

static VmsStatus write_cell(RmsFile *file, const Found *old, const RmsRequest *request)
{
    const RmsAttributes *attributes = &file->attributes;
    Buffer *cell = &file->scratch;
    cell->length = 0;
    buffer_append_byte(cell, CELL_USED);
    if (attributes->format != FAB$C_FIX)
        buffer_append_number(cell, attributes->control_size + request->data.length, 2);
    record_append_control(file, request, old->is_absent ? (Text){0} : old->control);
    buffer_append_text(cell, request->data);

    VmsStatus status = make_room(file, old->place.id);
    uint64_t offset = cell_offset(file, old->place.id);
    if (!vms_succeeded(status))
        return status;
    if (!old->is_absent || disk_is_one_write(offset, cell->length))
        return flat_file_overwrite(file, offset, buffer_text(cell));

    /* The control byte is written last, so that a kill leaves the cell empty and not half
     * filled. */
    status = disk_write(&file->disk, offset + 1, text_slice(buffer_text(cell), 1, SIZE_MAX));
    return vms_succeeded(status) ? set_state(file, old->place.id, CELL_USED) : status;
}

static VmsStatus put(RmsStream *stream, const RmsRequest *request, uint64_t *id)
{
    RmsFile *file = stream->file;
    *id = place_start(&stream->next.place, stream->next.is_past);
    VmsStatus status = request->mode == RAB$C_KEY   ? number_asked_for(file, request, id)
                       : request->mode == RAB$C_RFA ? RMS$_RAC
                       : *id > last_number(file)    ? RMS$_MRN
                                                    : RMS$_NORMAL;
    Found old;
    if (vms_succeeded(status))
        status = read_cell(file, *id, &old);
    if (!vms_succeeded(status))
        return status;
    if (!old.is_absent && !(request->options & RAB$M_UIF))
        return RMS$_REX;
    if (!old.is_absent && !(file->sharing.access & FAB$M_UPD))
        return RMS$_FAC;
    status = locks_check_free(&stream->locks, *id);
    if (vms_succeeded(status))
        status = write_cell(file, &old, request);
    if (vms_succeeded(status) && request->mode == RAB$C_SEQ)
        stream_move_to(stream, *id + 1);
    return status;
}

static VmsStatus update(RmsStream *stream, const RmsRequest *request)
{
    Found old;
    VmsStatus status = read_cell(stream->file, stream->current.id, &old);
    if (!vms_succeeded(status))
        return status;
    return old.is_absent && !stream->is_current_absent ? RMS$_DEL
                                                       : write_cell(stream->file, &old, request);
}

static VmsStatus remove_record(RmsStream *stream)
{
    Found old;
    VmsStatus status = read_cell(stream->file, stream->current.id, &old);
    if (!vms_succeeded(status))
        return status;
    return old.is_absent ? RMS$_DEL
                         : set_state(stream->file, old.place.id, CELL_USED | CELL_DELETED);
}

const Organization organization_relative = {
    .create = create,
    .open = open_file,
    .close = flat_file_close,
    .flush = sealing_flush,
    .enter = flat_file_enter,
    .leave = flat_file_leave,
    .save_attributes = sealing_save_attributes,
    .start = start,
    .scan = scan,
    .locate = locate,
    .put = put,
    .update = update,
    .remove = remove_record,
};
