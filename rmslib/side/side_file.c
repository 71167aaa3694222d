#include "rmslib/side/side_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>

#include "rmslib/host/paths.h"
#include "vax/vms.h"

char *side_path(const char *data_path)
{
    return path_beside(data_path, ".%s.rms", path_name(data_path));
}

/* A file that FOP=SUP has replaced has a draft's name until it is erased. */
static VmsStatus locate(Disk *data)
{
    bool was_draft = path_is_draft(data->path);
    VmsStatus status = disk_locate(data);
    return !was_draft && path_is_draft(data->path) ? RMS$_FNF : status;
}

static VmsStatus open_beside(SideFile *side, const Disk *data)
{
    char *path = side_path(data->path);
    VmsStatus status =
        disk_open(&side->disk, path, O_NOFOLLOW | (side->is_writable ? O_RDWR : O_RDONLY));
    free(path);
    bool is_absent = status == RMS$_FNF || status == RMS$_FNM || status == RMS$_DNF;
    return is_absent ? RMS$_NORMAL : status == RMS$_DEV ? RMS$_IFA : status;
}

static VmsStatus read_header(SideFile *side, RmsAttributes *attributes, bool *is_changed)
{
    Text bytes;
    VmsStatus status = disk_view(&side->disk, 0, SIDE_HEADER_SIZE, &bytes);
    bytes = text_slice(bytes, 0, SIDE_HEADER_SIZE);
    *is_changed =
        !side->header.version || !text_equal(bytes, (Text){side->image, SIDE_HEADER_SIZE});
    if (!vms_succeeded(status) || !*is_changed)
        return status;
    SideHeader header;
    status = header_decode(bytes, &header, attributes);
    if (vms_succeeded(status)) {
        side->header = header;
        memcpy(side->image, bytes.start, SIDE_HEADER_SIZE);
    }
    return status;
}

/* A side file reaches a name before its data file does, and leaves it afterwards. So what was found
 * beside a name is right if the data file still has that name. */
VmsStatus side_load(SideFile *side, Disk *data, RmsAttributes *attributes)
{
    for (;;) {
        VmsStatus opened = open_beside(side, data), status = disk_check_at(data, data->path);
        if (vms_succeeded(status) && side_exists(side)) {
            side->read_to = SIDE_HEADER_SIZE;
            side->irregulars.count = side->header.version = 0;
            return read_header(side, attributes, &(bool){0});
        }
        disk_close(&side->disk);
        if (status != RMS$_FNF)
            return vms_succeeded(status) ? opened : status;
        if (!vms_succeeded(status = locate(data)))
            return status;
    }
}

VmsStatus side_reread(SideFile *side, RmsAttributes *attributes, bool *is_changed)
{
    VmsStatus status = disk_refresh(&side->disk);
    *is_changed = false;
    return vms_succeeded(status) ? read_header(side, attributes, is_changed) : status;
}

Buffer side_contents(const SideFile *side, const RmsAttributes *attributes)
{
    Buffer contents = {0};
    header_encode(buffer_extend(&contents, SIDE_HEADER_SIZE), &side->header, attributes);
    ARRAY_FOR_EACH (entry, &side->irregulars)
        irregulars_encode(&contents, *entry);
    return contents;
}

/* A side file gets the permissions of its data file, where the file system has them. */
static VmsStatus write_new(Disk *disk, const char *path, const Disk *data, Text contents)
{
    struct stat facts;
    if (fstat(data->descriptor, &facts) != 0)
        return RMS$_ACC;
    VmsStatus status = path_remove(path);
    if (vms_succeeded(status) || status == RMS$_FNF)
        status = disk_open_as(disk, path, O_RDWR | O_CREAT | O_EXCL, true);
    if (vms_succeeded(status))
        status = disk_set_mode(disk, facts.st_mode & DEFFILEMODE);
    if (vms_succeeded(status))
        status = disk_write(disk, 0, contents);
    disk->has_unsynced_name = false;
    return vms_succeeded(status) ? disk_sync(disk) : status;
}

static VmsStatus move_beside(Disk *disk, const Disk *data)
{
    char *path = side_path(data->path);
    if (rename(disk->path, path) != 0) {
        VmsStatus status = disk_status(errno, RMS$_ENT);
        free(path);
        return status;
    }
    free(disk->path);
    disk->path = path;
    disk->has_unsynced_name = true;
    return RMS$_NORMAL;
}

/* A side file is written as a draft and then renamed. If the data file is itself a draft, no opener
 * can see it, so it is written directly. */
VmsStatus side_make(SideFile *side, Disk *data, const RmsAttributes *attributes)
{
    VmsStatus status = locate(data);
    if (!vms_succeeded(status))
        return status == RMS$_FNF ? RMS$_NORMAL : status;
    bool is_direct = path_is_draft(data->path);
    char *final = side_path(data->path), *path = is_direct ? final : path_draft(final);
    side->header.version = SIDE_VERSION;
    side->header.journal_at = 0;
    Buffer contents = side_contents(side, attributes);
    Disk made = {.descriptor = -1};
    status = write_new(&made, path, data, buffer_text(&contents));
    if (vms_succeeded(status) && !is_direct)
        status = move_beside(&made, data);
    if (vms_succeeded(status)) {
        disk_close(&side->disk);
        side->disk = made;
        side->read_to = made.size;
        memcpy(side->image, contents.data, SIDE_HEADER_SIZE);
        status = disk_sync(&side->disk);
    } else {
        disk_close(&made);
        path_remove(path);
    }
    buffer_free(&contents);
    free(is_direct ? NULL : path);
    free(final);
    return status;
}

VmsStatus side_save(SideFile *side, const RmsAttributes *attributes)
{
    if (!side_exists(side))
        return RMS$_NORMAL;
    side->header.version = SIDE_VERSION;
    header_encode(side->image, &side->header, attributes);
    VmsStatus status = disk_write(&side->disk, 0, (Text){side->image, SIDE_HEADER_SIZE});
    if (!vms_succeeded(status))
        side->header.version = 0; /* so that the next reading believes the disk */
    return status;
}

VmsStatus side_follow(SideFile *side, Disk *data, const RmsAttributes *attributes)
{
    VmsStatus status = locate(data);
    if (!vms_succeeded(status))
        return status == RMS$_FNF ? RMS$_NORMAL : status;
    char *path = side_path(data->path);
    status = disk_check_at(&side->disk, path);
    free(path);
    if (status != RMS$_FNF)
        return status;

    status = disk_locate(&side->disk);
    if (vms_succeeded(status))
        status = move_beside(&side->disk, data);
    if (status != RMS$_FNF)
        return status;
    status = side_read_log(side);
    return vms_succeeded(status) ? side_make(side, data, attributes) : status;
}

VmsStatus side_remove(SideFile *side, Disk *data)
{
    VmsStatus status = locate(data);
    if (vms_succeeded(status)) {
        char *path = side_path(data->path);
        status = path_remove(path);
        free(path);
    }
    data->has_unsynced_name |= vms_succeeded(status);
    side_close(side);
    return status == RMS$_FNF ? RMS$_NORMAL : status;
}

void side_close(SideFile *side)
{
    disk_close(&side->disk);
    ARRAY_FREE(&side->irregulars);
    *side = side_none(side->is_writable);
}

/* The log */

/* RMS$_IFA if it is damaged. */
static VmsStatus read_entry(SideFile *side, uint64_t offset, Irregular *entry)
{
    Text bytes;
    VmsStatus status = disk_view(&side->disk, offset, IRREGULAR_ENTRY_SIZE, &bytes);
    if (!vms_succeeded(status))
        return status;
    return bytes.length >= IRREGULAR_ENTRY_SIZE && irregulars_decode(bytes.start, entry) ? status
                                                                                         : RMS$_IFA;
}

VmsStatus side_read_log(SideFile *side)
{
    for (; side->read_to < side_log_end(side); side->read_to += IRREGULAR_ENTRY_SIZE) {
        Irregular entry;
        VmsStatus status = read_entry(side, side->read_to, &entry);
        if (status == RMS$_IFA && side->header.state != SIDE_CLOSED) {
            if (side->is_writable)
                return disk_resize(&side->disk, side->read_to);
            disk_disregard_from(&side->disk, side->read_to);
            break;
        }
        if (!vms_succeeded(status))
            return status;
        irregulars_apply(&side->irregulars, entry);
    }
    return RMS$_NORMAL;
}

VmsStatus side_log(SideFile *side, Irregular entry)
{
    if (side->is_writable && side_exists(side)) {
        uint64_t end = side_log_end(side);
        Buffer bytes = {0};
        irregulars_encode(&bytes, entry);
        VmsStatus status = disk_write(&side->disk, end, buffer_text(&bytes));
        buffer_free(&bytes);
        if (!vms_succeeded(status) || side->read_to != end)
            return status;
        side->read_to += IRREGULAR_ENTRY_SIZE;
    }
    irregulars_apply(&side->irregulars, entry);
    return RMS$_NORMAL;
}

VmsStatus side_forget_unwritten(SideFile *side, uint64_t data_size, bool is_last_only)
{
    VmsStatus status = RMS$_NORMAL;
    if (is_last_only && side->read_to < side_log_end(side)) {
        Irregular last;
        status = read_entry(side, side_log_end(side) - IRREGULAR_ENTRY_SIZE, &last);
        if (vms_succeeded(status) && last.offset + last.span <= data_size)
            return status;
    }
    if (vms_succeeded(status) || status == RMS$_IFA)
        status = side_read_log(side);
    const Irregulars *list = &side->irregulars;
    size_t kept = list->count;
    while (kept && list->items[kept - 1].offset + list->items[kept - 1].span > data_size)
        kept--;
    return vms_succeeded(status) && kept < list->count
               ? side_log(side, (Irregular){list->items[kept].offset})
               : status;
}
