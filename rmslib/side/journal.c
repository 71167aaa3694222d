#include "rmslib/side/journal.h"

#include <fcntl.h>

#include "rmslib/host/hash.h"
#include "vax/vms.h"

enum {
    AT_CHECKSUM = 8,
    AT_BYTES = 16,
    LONGEST_ENTRY = AT_BYTES + (64 << 10),
};

static VmsStatus clear(SideFile *side, const RmsAttributes *attributes)
{
    VmsStatus status = disk_resize(&side->disk, side_log_end(side));
    if (!vms_succeeded(status))
        return status;
    side->header.journal_at = 0;
    return side_save(side, attributes);
}

VmsStatus journal_overwrite(SideFile *side, const RmsAttributes *attributes, Disk *data,
                            uint64_t offset, Text bytes)
{
    if (disk_is_one_write(offset, bytes.length) || !side_exists(side) ||
        AT_BYTES + bytes.length > LONGEST_ENTRY)
        return disk_write(data, offset, bytes);

    Buffer entry = {0};
    buffer_append_number(&entry, offset, 8);
    buffer_append_number(&entry, hash_bytes(offset, bytes), 8);
    buffer_append_text(&entry, bytes);
    side->header.journal_at = side_log_end(side);
    VmsStatus status = side_save(side, attributes);
    if (vms_succeeded(status))
        status = disk_write(&side->disk, side->header.journal_at, buffer_text(&entry));
    buffer_free(&entry);
    if (vms_succeeded(status))
        status = disk_write(data, offset, bytes);
    return vms_succeeded(status) ? clear(side, attributes) : status;
}

/* A reader finishes the write too, if the host lets it; otherwise it cannot trust the record. */
static VmsStatus finish_write(Disk *data, uint64_t offset, Text bytes, bool is_writable)
{
    Text present;
    VmsStatus status = disk_view(data, offset, bytes.length, &present);
    if (!vms_succeeded(status) || present.length < bytes.length ||
        memcmp(present.start, bytes.start, bytes.length) == 0)
        return status;
    if (is_writable)
        return disk_write(data, offset, bytes);
    Disk writable = {.descriptor = -1};
    status = disk_locate(data);
    if (vms_succeeded(status))
        status = disk_open(&writable, data->path, O_WRONLY);
    if (vms_succeeded(status))
        status = disk_write(&writable, offset, bytes);
    disk_close(&writable);
    return vms_succeeded(status) ? disk_refresh(data) : status;
}

VmsStatus journal_replay(SideFile *side, const RmsAttributes *attributes, Disk *data)
{
    if (!side->header.journal_at || !side_exists(side))
        return RMS$_NORMAL;
    Text entry;
    VmsStatus status = disk_view(&side->disk, side->header.journal_at, LONGEST_ENTRY, &entry);
    if (vms_succeeded(status) && entry.length > AT_BYTES) {
        uint64_t offset = bytes_load64(entry.start);
        Text bytes = text_slice(entry, AT_BYTES, SIZE_MAX);
        if (bytes_load64(entry.start + AT_CHECKSUM) == hash_bytes(offset, bytes))
            status = finish_write(data, offset, bytes, side->is_writable);
    }
    return vms_succeeded(status) && side->is_writable ? clear(side, attributes) : status;
}
