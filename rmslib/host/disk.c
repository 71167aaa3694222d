/* Reads and writes a host file with few system calls, and turns its errors into RMS's. */
#include "rmslib/host/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/memory.h"
#include "rmslib/host/paths.h"
#include "vax/vms.h"

enum {
    RANDOM_READ = 2048,
    STREAMING_SIZE = 128 << 10,
    SPARE_ROOM = 1 << 20, /* for what others write between our look at the disk and our write */
    LINK_SIZE = 32,
};

VmsStatus disk_status(int error, VmsStatus otherwise)
{
    static const struct {
        int error;
        VmsStatus status;
    } known[] = {
        {ENOSPC, RMS$_FUL}, {EDQUOT, RMS$_FUL}, {EFBIG, RMS$_FUL},        {EACCES, RMS$_PRV},
        {EPERM, RMS$_PRV},  {ELOOP, RMS$_PRV},  {EROFS, RMS$_WLK},        {ENOENT, RMS$_FNF},
        {EEXIST, RMS$_FEX}, {EXDEV, RMS$_DEV},  {EISDIR, RMS$_DEV},       {ENOTDIR, RMS$_DNF},
        {EMFILE, RMS$_CHN}, {ENFILE, RMS$_CHN}, {ENAMETOOLONG, RMS$_FNM}, {ETXTBSY, RMS$_FLK},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (known[i].error == error)
            return known[i].status;
    return otherwise;
}

bool disk_means_absent(int error)
{
    return error == ENOENT || error == ENOTDIR || error == ENAMETOOLONG;
}

VmsStatus disk_open(Disk *disk, const char *path, int flags)
{
    return disk_open_as(disk, path, flags, false);
}

/* Without O_NONBLOCK, opening a FIFO would wait for its other end. With it, another process's lease
 * gives EWOULDBLOCK; the host has then asked for the lease, and takes it after a while. */
static int open_without_hanging(const char *path, int flags, mode_t mode)
{
    int descriptor = open(path, flags | O_CLOEXEC | O_NONBLOCK, mode);
    while (descriptor < 0 && (errno == EWOULDBLOCK || errno == EINTR))
        descriptor = open(path, flags | O_CLOEXEC, mode);
    return descriptor;
}

static VmsStatus learn_facts(Disk *disk, const char *path)
{
    struct stat facts;
    if (fstat(disk->descriptor, &facts) != 0)
        return RMS$_ACC;
    if (!S_ISREG(facts.st_mode))
        return RMS$_DEV;
    disk->size = (uint64_t)facts.st_size;
    disk->had_name = facts.st_nlink;
    if ((disk->path = realpath(path, NULL)))
        return RMS$_NORMAL;
    if (errno != ENOENT)
        return disk_status(errno, RMS$_ACC);
    disk->path = memory_copy_string(path); /* it has lost this name meanwhile */
    return RMS$_NORMAL;
}

VmsStatus disk_open_as(Disk *disk, const char *path, int flags, bool is_private)
{
    mode_t mode = is_private ? S_IRUSR | S_IWUSR : DEFFILEMODE;
    *disk = (Disk){.descriptor = open_without_hanging(path, flags, mode)};
    if (disk->descriptor < 0)
        return disk_status(errno, flags & O_CREAT ? RMS$_CRE : RMS$_ACC);
    disk->is_unsynced = disk->has_unsynced_name = flags & O_CREAT;
    VmsStatus status = learn_facts(disk, path);
    if (!vms_succeeded(status))
        disk_close(disk);
    if (!vms_succeeded(status) && (flags & O_EXCL))
        unlink(path);
    return status;
}

void disk_close(Disk *disk)
{
    if (disk->descriptor >= 0)
        close(disk->descriptor);
    free(disk->path);
    buffer_free(&disk->window);
    buffer_free(&disk->pending);
    *disk = (Disk){.descriptor = -1};
}

static const char *descriptor_link(const Disk *disk, char link[LINK_SIZE])
{
    snprintf(link, LINK_SIZE, "/proc/self/fd/%d", disk->descriptor);
    return link;
}

VmsStatus disk_check_at(const Disk *disk, const char *path)
{
    struct stat ours, named;
    if (stat(path, &named) != 0)
        return disk_means_absent(errno) ? RMS$_FNF : disk_status(errno, RMS$_ACC);
    if (fstat(disk->descriptor, &ours) != 0)
        return RMS$_ACC;
    return ours.st_ino == named.st_ino && ours.st_dev == named.st_dev ? RMS$_NORMAL : RMS$_FNF;
}

/* Reopens through /proc. The path is only a fallback, since the file may be renamed at any
 * moment. */
int disk_reopen(const Disk *disk)
{
    char link[LINK_SIZE];
    int descriptor = open_without_hanging(descriptor_link(disk, link), O_RDONLY, 0);
    if (descriptor >= 0 || errno != ENOENT || !vms_succeeded(disk_check_at(disk, disk->path)))
        return descriptor;
    return open_without_hanging(disk->path, O_RDONLY, 0);
}

VmsStatus disk_locate(Disk *disk)
{
    VmsStatus status = disk_check_at(disk, disk->path);
    if (status != RMS$_FNF)
        return status;
    char link[LINK_SIZE], *path = realpath(descriptor_link(disk, link), NULL);
    if (!path)
        return disk_means_absent(errno) ? RMS$_FNF : disk_status(errno, RMS$_ACC);
    status = disk_check_at(disk, path);
    free(vms_succeeded(status) ? disk->path : path);
    if (vms_succeeded(status))
        disk->path = path;
    return status;
}

VmsStatus disk_refresh(Disk *disk)
{
    off_t end = lseek(disk->descriptor, 0, SEEK_END);
    if (end < 0)
        return RMS$_RER;
    disk->size = (uint64_t)end + disk->pending.length;
    disk->window.length = 0;
    return RMS$_NORMAL;
}

/* What another tool has added is in the way only of a step that moves the end of the file. */
static VmsStatus check_length(Disk *disk, uint64_t stored, bool moves_end)
{
    if (!disk->is_unshared)
        return RMS$_NORMAL;
    off_t end = lseek(disk->descriptor, 0, SEEK_END);
    if (end < 0)
        return RMS$_RER;
    bool differs = moves_end ? (uint64_t)end != stored : (uint64_t)end < stored;
    if (differs && disk->has_lost_writes)
        return RMS$_WER;
    disk->was_overwritten |= differs;
    return disk->was_overwritten ? RMS$_CHK : RMS$_NORMAL;
}

static VmsStatus fill_window(Disk *disk, uint64_t offset, size_t least)
{
    Buffer *window = &disk->window;
    bool is_streaming = window->length && offset - disk->window_start <= window->length + 512;
    size_t usual = is_streaming ? STREAMING_SIZE : RANDOM_READ;
    size_t wanted = least > usual ? least : usual;
    if (wanted > disk->size - offset)
        wanted = (size_t)(disk->size - offset);

    window->length = 0;
    disk->window_start = offset;
    buffer_reserve(window, wanted);
    while (window->length < wanted) {
        ssize_t count = pread(disk->descriptor, window->data + window->length,
                              wanted - window->length, (off_t)(offset + window->length));
        if (count < 0 && errno != EINTR)
            return RMS$_RER;
        if (count == 0) {
            VmsStatus status = check_length(disk, disk->size, false);
            if (vms_succeeded(status)) /* a file in /sys, for one, holds less than its length */
                disk->size = offset + window->length;
            return status;
        }
        window->length += count > 0 ? (size_t)count : 0;
    }
    return RMS$_NORMAL;
}

VmsStatus disk_view(Disk *disk, uint64_t offset, size_t least, Text *bytes)
{
    *bytes = TEXT("");
    if (offset >= disk->size)
        return RMS$_NORMAL;
    if (least > disk->size - offset)
        least = (size_t)(disk->size - offset);
    if (offset < disk->window_start || offset + least > disk->window_start + disk->window.length ||
        !disk->window.length) {
        VmsStatus status = disk_drain(disk);
        if (vms_succeeded(status))
            status = fill_window(disk, offset, least);
        if (!vms_succeeded(status))
            return status;
    }
    size_t skipped = (size_t)(offset - disk->window_start);
    *bytes = (Text){disk->window.data + skipped, disk->window.length - skipped};
    return RMS$_NORMAL;
}

VmsStatus disk_view_part(Disk *disk, uint64_t offset, size_t most, Text *bytes)
{
    VmsStatus status = disk_view(disk, offset, most, bytes);
    bytes->length = bytes->length < most ? bytes->length : most;
    return status;
}

static void patch_window(Disk *disk, uint64_t offset, Text bytes)
{
    uint64_t start = disk->window_start, end = start + disk->window.length;
    if (offset >= start && offset + bytes.length <= end && bytes.length)
        memmove(disk->window.data + (offset - start), bytes.start, bytes.length);
    else if (offset < end && offset + bytes.length > start)
        disk->window.length = 0;
}

/* `stored` is the host file's length, to which a failure cuts it back. */
static VmsStatus write_through(Disk *disk, uint64_t offset, Text bytes, uint64_t stored)
{
    VmsStatus status = check_length(disk, stored, offset + bytes.length > stored);
    if (!vms_succeeded(status))
        return status;
    disk->is_unsynced = true;
    for (size_t done = 0; done < bytes.length;) {
        ssize_t count = pwrite(disk->descriptor, bytes.start + done, bytes.length - done,
                               (off_t)(offset + done));
        if (count < 0 && errno != EINTR) {
            status = disk_status(errno, RMS$_WER);
            disk->window.length = 0;
            if (offset + done > stored && ftruncate(disk->descriptor, (off_t)stored) != 0)
                disk->has_lost_writes = true;
            return status;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return RMS$_NORMAL;
}

VmsStatus disk_drain(Disk *disk)
{
    if (!disk->pending.length)
        return RMS$_NORMAL;
    uint64_t stored = disk->size - disk->pending.length;
    VmsStatus status = write_through(disk, stored, buffer_text(&disk->pending), stored);
    if (vms_succeeded(status))
        disk->pending.length = 0;
    return status;
}

VmsStatus disk_write(Disk *disk, uint64_t offset, Text bytes)
{
    VmsStatus status = disk_drain(disk);
    if (vms_succeeded(status))
        status = write_through(disk, offset, bytes, disk->size);
    if (!vms_succeeded(status) || !bytes.length)
        return status;
    patch_window(disk, offset, bytes);
    if (disk->size < offset + bytes.length)
        disk->size = offset + bytes.length;
    return status;
}

/* On a nearly full disk nothing is buffered, so RMS$_FUL goes to the write that does not fit. */
VmsStatus disk_append(Disk *disk, Text bytes)
{
    if (bytes.length > disk->allowance && disk->is_unshared) {
        VmsStatus status = disk_drain(disk);
        if (!vms_succeeded(status))
            return status;
        disk->allowance = disk_room(disk) > STREAMING_SIZE + SPARE_ROOM ? STREAMING_SIZE : 0;
    }
    if (bytes.length > disk->allowance)
        return disk_write(disk, disk->size, bytes);
    buffer_append_text(&disk->pending, bytes);
    disk->allowance -= bytes.length;
    disk->size += bytes.length;
    return RMS$_NORMAL;
}

VmsStatus disk_resize(Disk *disk, uint64_t size)
{
    VmsStatus status = disk_drain(disk);
    if (!vms_succeeded(status) || size == disk->size ||
        !vms_succeeded(status = check_length(disk, disk->size, true)))
        return status;
    if (ftruncate(disk->descriptor, (off_t)size) != 0)
        return disk_status(errno, RMS$_WER);
    if (size < disk->size)
        disk->window.length = 0;
    disk->size = size;
    disk->is_unsynced = true;
    return status;
}

VmsStatus disk_set_mode(const Disk *disk, unsigned mode)
{
    return fchmod(disk->descriptor, mode) == 0 || errno == EPERM || errno == EOPNOTSUPP ||
                   errno == ENOSYS
               ? RMS$_NORMAL
               : disk_status(errno, RMS$_ATW);
}

static VmsStatus sync_name(Disk *disk)
{
    VmsStatus status = disk_locate(disk);
    if (vms_succeeded(status))
        status = path_sync_folder(disk->path);
    else if (status == RMS$_FNF)
        status = RMS$_NORMAL;
    disk->has_unsynced_name = !vms_succeeded(status);
    return status;
}

/* After a failed sync the host drops the pages that it could not store, and the next succeeds. */
VmsStatus disk_sync(Disk *disk)
{
    VmsStatus status = disk_drain(disk);
    if (!vms_succeeded(status) || !vms_succeeded(status = check_length(disk, disk->size, false)))
        return status;
    while (disk->is_unsynced && fdatasync(disk->descriptor) != 0) {
        if (errno != EINTR) {
            disk->has_lost_writes = true;
            return disk_status(errno, RMS$_WER);
        }
    }
    disk->is_unsynced = false;
    status = disk->has_unsynced_name ? sync_name(disk) : status;
    return disk->has_lost_writes ? RMS$_WER : status;
}

uint64_t disk_room(const Disk *disk)
{
    uint64_t room = INT64_MAX;
    struct statvfs volume;
    if (fstatvfs(disk->descriptor, &volume) == 0 && volume.f_blocks)
        room = (uint64_t)volume.f_bavail * volume.f_frsize;
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < disk->size + room)
        room = limit.rlim_cur > disk->size ? limit.rlim_cur - disk->size : 0;
    return room;
}

uint64_t disk_skip_hole(const Disk *disk, uint64_t offset)
{
    off_t data = lseek(disk->descriptor, (off_t)offset, SEEK_DATA);
    return data >= 0 ? (uint64_t)data : errno == ENXIO ? disk->size : offset;
}
