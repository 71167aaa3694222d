#include "rmslib/indexed/store/io.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "base/memory.h"
#include "rmslib/host/disk.h"

enum {
    COPY_SIZE = 1 << 20
};

VmsStatus io_read(int descriptor, uint64_t offset, void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count =
            pread(descriptor, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (count == 0)
            return RMS$_CHK;
        if (count < 0 && errno != EINTR)
            return RMS$_RER;
        done += count > 0 ? (size_t)count : 0;
    }
    return RMS$_NORMAL;
}

static VmsStatus write_failure(void)
{
    return disk_status(errno, RMS$_WER) == RMS$_FUL ? RMS$_FUL : RMS$_WER;
}

VmsStatus io_write(int descriptor, uint64_t offset, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count =
            pwrite(descriptor, (const char *)bytes + done, size - done, (off_t)(offset + done));
        if (count < 0 && errno != EINTR)
            return write_failure();
        done += count > 0 ? (size_t)count : 0;
    }
    return RMS$_NORMAL;
}

VmsStatus io_size(int descriptor, uint64_t *size)
{
    struct stat facts;
    bool is_known = fstat(descriptor, &facts) == 0;
    *size = is_known ? (uint64_t)facts.st_size : 0;
    return is_known ? RMS$_NORMAL : RMS$_RER;
}

VmsStatus io_resize(int descriptor, uint64_t size)
{
    return TEMP_FAILURE_RETRY(ftruncate(descriptor, (off_t)size)) == 0 ? RMS$_NORMAL
                                                                       : write_failure();
}

VmsStatus io_sync(int descriptor)
{
    return TEMP_FAILURE_RETRY(fdatasync(descriptor)) == 0 ? RMS$_NORMAL : write_failure();
}

/* Any failure of the writing is still reported by the sync. */
void io_start_writing(int descriptor, uint64_t offset, uint64_t size)
{
    sync_file_range(descriptor, (off_t)offset, (off_t)size, SYNC_FILE_RANGE_WRITE);
}

VmsStatus io_may_map(int descriptor, bool *may_map)
{
    /* The last two are CIFS and SMB2, which older kernel headers do not name. */
    static const uint32_t remote[] = {NFS_SUPER_MAGIC, SMB_SUPER_MAGIC, 0xFF534D42, 0xFE534D42};
    struct statfs volume;
    *may_map = fstatfs(descriptor, &volume) == 0;
    if (!*may_map)
        return RMS$_RER;
    for (size_t i = 0; i < COUNT_OF(remote); i++)
        *may_map &= (uint32_t)volume.f_type != remote[i];
    return RMS$_NORMAL;
}

static VmsStatus copy_bytes(int from, int to)
{
    uint64_t size;
    char *bytes = memory_allocate(COPY_SIZE);
    VmsStatus status = io_size(from, &size);
    for (uint64_t offset = 0; offset < size && vms_succeeded(status); offset += COPY_SIZE) {
        size_t count = size - offset < COPY_SIZE ? (size_t)(size - offset) : COPY_SIZE;
        status = io_read(from, offset, bytes, count);
        if (vms_succeeded(status))
            status = io_write(to, offset, bytes, count);
    }
    free(bytes);
    return status;
}

VmsStatus io_copy_privately(int descriptor, int *copy)
{
    const char *folder = getenv("TMPDIR");
    char *path = memory_format("%s/macro32-XXXXXX", folder && *folder ? folder : "/var/tmp");
    *copy = mkostemp(path, O_CLOEXEC);
    VmsStatus status = *copy >= 0 && unlink(path) == 0 ? copy_bytes(descriptor, *copy) : RMS$_CRE;
    free(path);
    return status;
}
