/* Block I/O: a file's bytes as they are on disk, whatever its organization. */
#include "rmslib/flat/flat_file.h"
#include "rmslib/flat/longest.h"
#include "rmslib/flat/sealing.h"

static VmsStatus begin(RmsStream *stream, unsigned access)
{
    stream->has_current = stream->was_found = false;
    VmsStatus status = file_enter(stream->file);
    if (!stream->allows_blocks)
        return RMS$_IOP;
    return stream->file->sharing.access & access ? status : RMS$_FAC;
}

/* A sequential file ends at its last byte, and any other with its allocation. */
static uint64_t end_of_blocks(RmsFile *file)
{
    return file->attributes.organization == FAB$C_SEQ
               ? file->disk.size
               : (uint64_t)rms_describe(file).attributes.allocation * RMS_BLOCK_SIZE;
}

static VmsStatus choose_block(const RmsStream *stream, uint32_t *block, uint64_t *offset)
{
    if (*block && *block != stream->next_block && file_is_sequential_only(stream->file))
        return RMS$_SQO;
    if (!*block && stream->next_block > UINT32_MAX)
        return RMS$_EOF;
    if (!*block)
        *block = (uint32_t)stream->next_block;
    *offset = (uint64_t)(*block - 1) * RMS_BLOCK_SIZE;
    return RMS$_NORMAL;
}

VmsStatus rms_read(RmsStream *stream, uint32_t *block, void *buffer, size_t size, size_t *length)
{
    uint64_t offset = 0;
    Text bytes;
    *length = 0;
    VmsStatus status = begin(stream, FAB$M_GET);
    if (vms_succeeded(status))
        status = choose_block(stream, block, &offset);
    uint64_t end = end_of_blocks(stream->file);
    if (vms_succeeded(status))
        status = offset < end ? disk_view(&stream->file->disk, offset, size, &bytes) : RMS$_EOF;
    if (vms_succeeded(status)) {
        *length = end - offset < size ? (size_t)(end - offset) : size;
        bytes = text_slice(bytes, 0, *length);
        if (*length) {
            memcpy(buffer, bytes.start, bytes.length);
            memset((char *)buffer + bytes.length, 0, *length - bytes.length);
        }
        stream->next_block = *block + blocks_in(*length);
    }
    return file_leave(stream->file, status);
}

/* Only a sequential file grows by itself; another must have been given the blocks. */
static Text part_that_fits(RmsFile *file, uint64_t offset, Text data)
{
    if (file->attributes.organization == FAB$C_SEQ)
        return data;
    uint64_t end = end_of_blocks(file);
    return text_slice(data, 0, offset < end ? (size_t)(end - offset) : 0);
}

static VmsStatus write_bytes(RmsFile *file, uint64_t offset, Text data, bool truncates)
{
    Disk *disk = &file->disk;
    uint64_t end = offset + data.length;
    if (file->attributes.organization != FAB$C_SEQ)
        return data.length ? disk_write(disk, offset, data) : RMS$_NORMAL;
    if (truncates && !(file->sharing.access & FAB$M_TRN))
        return RMS$_FAC;
    file->was_block_written = true;
    file->put_end = 0;
    longest_forget(file);
    bool is_fixed = file->attributes.format == FAB$C_FIX;
    bool is_plain_append = offset >= disk->size && file->side.header.append.end <= disk->size;
    VmsStatus status = is_plain_append ? sealing_begin_appending(file, offset, data)
                                       : sealing_begin_rewriting(file, is_fixed ? disk->size : 0);
    if (vms_succeeded(status))
        status = offset == disk->size ? disk_append(disk, data) : disk_write(disk, offset, data);
    return vms_succeeded(status) && truncates && end < disk->size ? flat_file_cut(file, end)
                                                                  : status;
}

VmsStatus rms_write(RmsStream *stream, uint32_t *block, Text data, uint32_t options, size_t *length)
{
    uint64_t offset = 0;
    *length = 0;
    VmsStatus status = begin(stream, FAB$M_PUT | FAB$M_UPD);
    if (vms_succeeded(status))
        status = choose_block(stream, block, &offset);
    Text part = part_that_fits(stream->file, offset, data);
    if (vms_succeeded(status))
        status = write_bytes(stream->file, offset, part, options & RAB$M_TPT);
    if (vms_succeeded(status)) {
        *length = part.length;
        stream->next_block = *block + blocks_in(part.length);
        status = part.length < data.length ? RMS$_EOF : status;
    }
    return file_leave(stream->file, status);
}

VmsStatus rms_space(RmsStream *stream, int32_t blocks, uint32_t *moved)
{
    *moved = 0;
    VmsStatus status = begin(stream, FAB$M_GET | FAB$M_PUT);
    if (vms_succeeded(status)) {
        int64_t from = (int64_t)stream->next_block, to = from + blocks;
        int64_t end = (int64_t)blocks_in(end_of_blocks(stream->file)) + 1;
        if (to < 1) {
            to = 1;
            status = RMS$_BOF;
        } else if (blocks > 0 && to > end) {
            to = end > from ? end : from;
            status = RMS$_EOF;
        }
        stream->next_block = (uint64_t)to;
        *moved = (uint32_t)llabs(to - from);
    }
    return file_leave(stream->file, status);
}
