/* VMS's layouts for fixed, counted and stream records. */
#include "rmslib/flat/framing.h"

#include "base/bytes.h"

enum {
    COUNT_SIZE = 2,
    END_OF_BLOCK = 0xFFFF,   /* in place of a count */
    LONGEST_LINE = 16 << 20, /* a longer one is read in pieces */
};

static size_t even(size_t size)
{
    return size + size % 2;
}

static size_t rest_of_block(uint64_t offset)
{
    return RMS_BLOCK_SIZE - offset % RMS_BLOCK_SIZE;
}

/* How much of the block to leave unused before a record of this span. */
static size_t block_gap(const RmsAttributes *attributes, uint64_t offset, size_t span)
{
    bool may_cross = !(attributes->record_attributes & FAB$M_BLK) || span > RMS_BLOCK_SIZE;
    return may_cross || span <= rest_of_block(offset) ? 0 : rest_of_block(offset);
}

static uint16_t in_byte_order(const RmsAttributes *attributes, uint16_t count)
{
    return attributes->record_attributes & FAB$M_MSB ? __builtin_bswap16(count) : count;
}

uint64_t framing_fixed_offset(const RmsAttributes *attributes, uint64_t number)
{
    size_t span = even(attributes->record_size);
    if (!(attributes->record_attributes & FAB$M_BLK))
        return (number - 1) * span;
    size_t per_block = RMS_BLOCK_SIZE / span;
    return (number - 1) / per_block * RMS_BLOCK_SIZE + (number - 1) % per_block * span;
}

static uint64_t end_of_whole_fixed(const RmsAttributes *attributes, uint64_t size)
{
    size_t span = even(attributes->record_size);
    uint64_t within = attributes->record_attributes & FAB$M_BLK ? size % RMS_BLOCK_SIZE : size;
    uint64_t part = within % span;
    bool is_in_gap = block_gap(attributes, size - part, span);
    return part == attributes->record_size || is_in_gap ? size : size - part;
}

uint64_t framing_filled_length(const RmsAttributes *attributes, uint64_t size)
{
    uint64_t whole = attributes->format == FAB$C_FIX ? end_of_whole_fixed(attributes, size) : size;
    return whole < size ? whole + even(attributes->record_size) : size;
}

/* Reading */

/* Takes `length` bytes after a prefix. The file's very last pad byte may be missing. */
static VmsStatus take(RmsFile *file, uint64_t offset, size_t prefix, size_t length, size_t span,
                      Found *found)
{
    Text bytes;
    VmsStatus status = disk_view(&file->disk, offset, prefix + length, &bytes);
    if (!vms_succeeded(status))
        return status;
    if (bytes.length < prefix + length)
        return bytes.length ? RMS$_IRC : RMS$_EOF;
    size_t control = file->attributes.control_size;
    found->control = (Text){bytes.start + prefix, control};
    found->data = (Text){bytes.start + prefix + control, length - control};
    found->place.id = offset;
    found->place.end = offset + span < file->disk.size ? offset + span : file->disk.size;
    return RMS$_NORMAL;
}

/* As on VMS, a record that begins before the end of the file is read whole, and the rest of the
 * block is zeros. But where another tool may have cut the file, that would hide the damage. */
static VmsStatus read_fixed(RmsFile *file, uint64_t offset, Found *found)
{
    size_t size = file->attributes.record_size;
    offset += block_gap(&file->attributes, offset, even(size));
    VmsStatus status = take(file, offset, 0, size, even(size), found);
    if (status != RMS$_IRC || file->is_stale || file->is_stated)
        return status;
    status = take(file, offset, 0, (size_t)(file->disk.size - offset), even(size), found);
    if (!vms_succeeded(status))
        return status;
    Buffer *filled = &file->short_record;
    filled->length = 0;
    buffer_append_text(filled, found->data);
    buffer_fill(filled, 0, size - filled->length);
    found->data = buffer_text(filled);
    found->place.end = offset + even(size);
    return status;
}

static VmsStatus end_at_padding(RmsFile *file, uint64_t offset)
{
    if (offset < file->disk.size && file->listener && !file->has_said_doubt)
        file_say(file, "the last %llu bytes are zeros, and are left out as padding",
                 (unsigned long long)(file->disk.size - offset));
    file->has_said_doubt = true;
    return RMS$_EOF;
}

static VmsStatus read_counted(RmsFile *file, uint64_t offset, Found *found)
{
    for (;; offset += rest_of_block(offset)) {
        if (file->zeros_from && offset >= file->zeros_from)
            return end_at_padding(file, offset);
        Text bytes;
        VmsStatus status = disk_view(&file->disk, offset, COUNT_SIZE, &bytes);
        if (!vms_succeeded(status))
            return status;
        if (bytes.length < COUNT_SIZE)
            return bytes.length ? RMS$_IRC : RMS$_EOF;
        size_t count = in_byte_order(&file->attributes, bytes_load16(bytes.start));
        if (count == END_OF_BLOCK)
            continue;
        if (count > RMS_LONGEST_RECORD || count < file->attributes.control_size)
            return RMS$_IRC;
        return take(file, offset, COUNT_SIZE, count, COUNT_SIZE + even(count), found);
    }
}

bool framing_is_unfinished(const RmsFile *file, uint64_t offset)
{
    return file->was_abandoned && offset >= file->side.header.seal.length &&
           file->disk.size - offset <= RMS_LONGEST_RECORD + RMS_BLOCK_SIZE;
}

static VmsStatus unless_unfinished(const RmsFile *file, uint64_t offset, VmsStatus status)
{
    return status == RMS$_IRC && !file->sharing.writes && framing_is_unfinished(file, offset)
               ? RMS$_EOF
               : status;
}

static const char *find_terminator(uint8_t format, Text bytes)
{
    if (format != FAB$C_STM)
        return bytes.length ? memchr(bytes.start, format == FAB$C_STMCR ? '\r' : '\n', bytes.length)
                            : NULL;
    for (size_t i = 0; i < bytes.length; i++)
        if (bytes.start[i] == '\n' || bytes.start[i] == '\v' || bytes.start[i] == '\f')
            return bytes.start + i;
    return NULL;
}

/* A line's data, given the line with its terminator. STM keeps any terminator but CR LF. Linux text
 * may end its lines with CR LF too. */
static Text strip_terminator(const RmsAttributes *attributes, Text line)
{
    bool has_both = line.length >= 2 && memcmp(line.start + line.length - 2, "\r\n", 2) == 0;
    if (attributes->format == FAB$C_STM)
        line.length -= has_both ? 2 : 0;
    else
        line.length -= has_both && attributes_have_carriage_control(attributes) ? 2 : 1;
    return line;
}

static Text skip_leading_nulls(const RmsAttributes *attributes, Text data)
{
    while (attributes->format == FAB$C_STM && data.length && !data.start[0])
        data = (Text){data.start + 1, data.length - 1};
    return data;
}

static VmsStatus read_line(RmsFile *file, uint64_t offset, Found *found)
{
    const RmsAttributes *attributes = &file->attributes;
    const char *terminator;
    Text line = {0};
    do {
        VmsStatus status = disk_view(&file->disk, offset, 2 * line.length + 1, &line);
        if (!vms_succeeded(status))
            return status;
        line.length = line.length < LONGEST_LINE ? line.length : LONGEST_LINE;
        terminator = find_terminator(attributes->format, line);
    } while (!terminator && offset + line.length < file->disk.size && line.length < LONGEST_LINE);

    if (terminator)
        line.length = (size_t)(terminator + 1 - line.start);
    found->data =
        skip_leading_nulls(attributes, terminator ? strip_terminator(attributes, line) : line);
    found->place.id = offset;
    found->place.end = offset + line.length;
    return terminator || found->data.length ? RMS$_NORMAL : RMS$_EOF;
}

/* A seal covers only the ends of a file, so each irregular record is checked as it is read. */
static VmsStatus read_irregular(RmsFile *file, const Irregular *irregular, Found *found)
{
    Text stored;
    VmsStatus status = disk_view_part(&file->disk, irregular->offset, irregular->span, &stored);
    if (!vms_succeeded(status))
        return status;
    if (stored.length < irregular->span && file->was_abandoned)
        return read_line(file, irregular->offset, found);
    if (!file->checks_stamps || !irregular->stamp || irregular->stamp == irregulars_stamp(stored))
        return take(file, irregular->offset, 0, irregular->length, irregular->span, found);
    if (!file->is_stale)
        file_say(
            file,
            "a record with a line end in it has been overwritten or moved, and is read as lines");
    file->is_stale = true;
    return read_line(file, irregular->offset, found);
}

static VmsStatus read_text(RmsFile *file, uint64_t offset, Found *found)
{
    SideFile *side = &file->side;
    VmsStatus status = side_has_unread_log(side) ? side_read_log(side) : RMS$_NORMAL;
    if (!vms_succeeded(status))
        return status;
    const Irregular *irregular =
        side->irregulars.count ? irregulars_find(&side->irregulars, offset) : NULL;
    return irregular ? read_irregular(file, irregular, found) : read_line(file, offset, found);
}

VmsStatus framing_read(RmsFile *file, uint64_t offset, size_t undefined_size, Found *found)
{
    if (offset >= file->disk.size)
        return RMS$_EOF;
    switch (file->attributes.format) {
    case FAB$C_UDF:
        undefined_size = undefined_size ? undefined_size : RMS_BLOCK_SIZE;
        if (undefined_size > file->disk.size - offset)
            undefined_size = (size_t)(file->disk.size - offset);
        return take(file, offset, 0, undefined_size, undefined_size, found);
    case FAB$C_FIX:
        return read_fixed(file, offset, found);
    case FAB$C_VAR:
    case FAB$C_VFC:
        return unless_unfinished(file, offset, read_counted(file, offset, found));
    default:
        return read_text(file, offset, found);
    }
}

VmsStatus framing_whole_length(RmsFile *file, uint64_t from, size_t most, uint64_t *length)
{
    uint8_t format = file->attributes.format;
    *length = format == FAB$C_FIX ? end_of_whole_fixed(&file->attributes, file->disk.size)
                                  : file->disk.size;
    if (format != FAB$C_VAR && format != FAB$C_VFC)
        return RMS$_NORMAL;
    Found found = {.place.end = from};
    VmsStatus status = RMS$_NORMAL;
    for (; most && vms_succeeded(status); most--)
        status = framing_read(file, found.place.end, 0, &found);
    if (status == RMS$_IRC)
        *length = found.place.end;
    return status == RMS$_IRC || status == RMS$_EOF ? RMS$_NORMAL : status;
}

VmsStatus framing_find_last_zeros(Disk *disk, uint64_t *offset)
{
    for (*offset = disk->size; *offset && *offset % RMS_BLOCK_SIZE == 0;) {
        Text block;
        VmsStatus status = disk_view_part(disk, *offset - RMS_BLOCK_SIZE, RMS_BLOCK_SIZE, &block);
        if (!vms_succeeded(status) || block.length < RMS_BLOCK_SIZE ||
            block.start[block.length - 1])
            return status;
        for (; block.length && !block.start[block.length - 1]; block.length--)
            --*offset;
    }
    return RMS$_NORMAL;
}

/* A block of zeros is likely to be data if the records are fixed, but not if they have counts. */
VmsStatus framing_unpadded_length(RmsFile *file, uint64_t *length)
{
    uint64_t size = *length = file->disk.size, zeros = size, end = 0;
    VmsStatus status = file->attributes.format == FAB$C_UDF
                           ? RMS$_NORMAL
                           : framing_find_last_zeros(&file->disk, &zeros);
    if (!vms_succeeded(status) || zeros == size)
        return status;
    if (file->attributes.format == FAB$C_FIX && zeros <= size - RMS_BLOCK_SIZE)
        zeros = size - RMS_BLOCK_SIZE + 1;
    Found found;
    while (!attributes_are_stream(&file->attributes) &&
           vms_succeeded(status = framing_read(file, end, 0, &found)) && found.place.id < zeros)
        end = found.place.end;
    *length = end > zeros ? end : zeros;
    return status == RMS$_IRC || status == RMS$_EOF ? RMS$_NORMAL : status;
}

/* Writing */

static bool ends_in_terminator(uint8_t format, Text bytes)
{
    return bytes.length && find_terminator(format, (Text){bytes.start + bytes.length - 1, 1});
}

static Text terminator_of(uint8_t format)
{
    return format == FAB$C_STM ? TEXT("\r\n") : format == FAB$C_STMCR ? TEXT("\r") : TEXT("\n");
}

static VmsStatus check_line_is_open(RmsFile *file, uint64_t offset, bool *is_open)
{
    Text before;
    VmsStatus status = disk_view_part(&file->disk, offset - 1, 1, &before);
    *is_open = vms_succeeded(status) && !ends_in_terminator(file->attributes.format, before);
    if (!*is_open)
        return status;
    status = side_read_log(&file->side);
    const Irregular *last = file->side.irregulars.count ? ARRAY_LAST(&file->side.irregulars) : NULL;
    *is_open = !last || last->offset + last->span != offset;
    return status;
}

/* If the file's last line has no terminator, one is added so that the new record stays separate. */
static VmsStatus build_line(RmsFile *file, uint64_t offset, Text data, size_t *lead)
{
    uint8_t format = file->attributes.format;
    if (offset && offset != file->put_end) {
        bool is_open;
        VmsStatus status = check_line_is_open(file, offset, &is_open);
        if (!vms_succeeded(status))
            return status;
        if (is_open)
            buffer_append_text(&file->scratch, terminator_of(format));
    }
    *lead = file->scratch.length;
    buffer_append_text(&file->scratch, data);
    if (file->is_variable_text || !ends_in_terminator(format, data))
        buffer_append_text(&file->scratch, terminator_of(format));
    return RMS$_NORMAL;
}

static void build_padded(RmsFile *file, uint64_t offset, const RmsRequest *request, size_t *lead)
{
    const RmsAttributes *attributes = &file->attributes;
    Buffer *out = &file->scratch;
    bool is_counted = attributes->format != FAB$C_FIX;
    size_t length = attributes->control_size + request->data.length;
    if (offset % 2)
        buffer_append_byte(out, 0);
    size_t gap = block_gap(attributes, even(offset), (is_counted ? COUNT_SIZE : 0) + even(length));
    if (gap) {
        buffer_append_number(out, is_counted ? END_OF_BLOCK : 0, COUNT_SIZE);
        buffer_fill(out, 0, gap - COUNT_SIZE);
    }
    *lead = out->length;
    if (is_counted)
        buffer_append_number(out, in_byte_order(attributes, (uint16_t)length), COUNT_SIZE);
    record_append_control(file, request, (Text){0});
    buffer_append_text(out, request->data);
    if (length % 2)
        buffer_append_byte(out, 0);
}

VmsStatus framing_build(RmsFile *file, uint64_t offset, const RmsRequest *request, size_t *lead)
{
    *lead = file->scratch.length = 0;
    if (attributes_are_stream(&file->attributes))
        return build_line(file, offset, request->data, lead);
    if (file->attributes.format == FAB$C_UDF)
        buffer_append_text(&file->scratch, request->data);
    else
        build_padded(file, offset, request, lead);
    return RMS$_NORMAL;
}

bool framing_is_irregular(const RmsAttributes *attributes, Text stored, size_t length)
{
    if (!attributes_are_stream(attributes) || !attributes_have_carriage_control(attributes))
        return false;
    const char *terminator = find_terminator(attributes->format, stored);
    /* An update may overwrite a terminator that STM counts as data. */
    if (terminator ? terminator != stored.start + stored.length - 1
                   : attributes->format == FAB$C_STM)
        return true;
    Text data = terminator ? strip_terminator(attributes, stored) : stored;
    return data.length != length || skip_leading_nulls(attributes, data).length != length;
}
