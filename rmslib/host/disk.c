/* Reads and writes a host file with few system calls, and turns its errors into RMS's. */
#include "rmslib/host/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/memory.h"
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

VmsStatus disk_open(Disk *disk, const char *path, int flags)
{
    return disk_open_as(disk, path, flags, false);
}

VmsStatus disk_open_as(Disk *disk, const char *path, int flags, bool is_private)
{
    mode_t mode = is_private ? S_IRUSR | S_IWUSR : DEFFILEMODE;

    /* Without O_NONBLOCK, opening a FIFO would wait for its other end. */
    *disk = (Disk){.descriptor = open(path, flags | O_CLOEXEC | O_NONBLOCK, mode)};
    if (disk->descriptor < 0)
        return disk_status(errno, flags & O_CREAT ? RMS$_CRE : RMS$_ACC);
    struct stat facts;
    disk->path = realpath(path, NULL);
    if (!disk->path || fstat(disk->descriptor, &facts) != 0 || !S_ISREG(facts.st_mode)) {
        disk_close(disk);
        return RMS$_DEV;
    }
    disk->size = (uint64_t)facts.st_size;
    disk->is_unsynced = disk->has_unsynced_name = flags & O_CREAT;
    return RMS$_NORMAL;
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

static bool is_file(const Disk *disk, const struct stat *other)
{
    struct stat ours;
    return fstat(disk->descriptor, &ours) == 0 && ours.st_ino == other->st_ino &&
           ours.st_dev == other->st_dev;
}

static bool is_at(const Disk *disk, const char *path)
{
    struct stat named;
    return stat(path, &named) == 0 && is_file(disk, &named);
}

bool disk_is_same(const Disk *a, const Disk *b)
{
    struct stat other;
    return fstat(b->descriptor, &other) == 0 && is_file(a, &other);
}

int disk_reopen(const Disk *disk)
{
    char link[LINK_SIZE];
    return open(is_at(disk, disk->path) ? disk->path : descriptor_link(disk, link),
                O_RDONLY | O_CLOEXEC);
}

const char *disk_present_path(Disk *disk)
{
    if (is_at(disk, disk->path))
        return disk->path;
    char link[LINK_SIZE], *path = realpath(descriptor_link(disk, link), NULL);
    if (!path || !is_at(disk, path)) {
        free(path);
        return NULL;
    }
    free(disk->path);
    return disk->path = path;
}

void disk_refresh(Disk *disk)
{
    off_t end = lseek(disk->descriptor, 0, SEEK_END);
    disk->size = (end > 0 ? (uint64_t)end : 0) + disk->pending.length;
    disk->window.length = 0;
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
            disk->size = offset + window->length;
            break;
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
    disk->is_unsynced = true;
    for (size_t done = 0; done < bytes.length;) {
        ssize_t count = pwrite(disk->descriptor, bytes.start + done, bytes.length - done,
                               (off_t)(offset + done));
        if (count < 0 && errno != EINTR) {
            VmsStatus status = disk_status(errno, RMS$_WER);
            disk->window.length = 0;
            return ftruncate(disk->descriptor, (off_t)stored) == 0 ? status : RMS$_WER;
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

/* On a nearly full disk nothing waits, so the write that does not fit is the one that fails. */
VmsStatus disk_append(Disk *disk, Text bytes)
{
    if (bytes.length > disk->allowance && disk->is_buffered) {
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
    if (!vms_succeeded(status) || size == disk->size)
        return status;
    if (ftruncate(disk->descriptor, (off_t)size) != 0)
        return disk_status(errno, RMS$_WER);
    if (size < disk->size)
        disk->window.length = 0;
    disk->size = size;
    disk->is_unsynced = true;
    return status;
}

/* Not every file system can sync a folder, so a failure is not the program's concern. */
static void sync_name(Disk *disk)
{
    if (!disk_present_path(disk))
        return;
    char *path = memory_copy_string(disk->path);
    int folder = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    free(path);
}

VmsStatus disk_sync(Disk *disk)
{
    VmsStatus status = disk_drain(disk);
    if (!vms_succeeded(status))
        return status;
    if (disk->is_unsynced && fdatasync(disk->descriptor) != 0)
        return disk_status(errno, RMS$_WER);
    if (disk->has_unsynced_name)
        sync_name(disk);
    disk->is_unsynced = disk->has_unsynced_name = false;
    return status;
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
