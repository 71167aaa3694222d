/* $QIO on the null device, and on a disk file. */
#include "runtime/io/disk_driver.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "runtime/core/guest.h"
#include "runtime/information/quotas.h"
#include "runtime/io/file_access.h"
#include "runtime/io/file_control.h"

enum {
    LARGEST_TRANSFER = UINT16_MAX
};

static size_t whole_blocks(size_t size)
{
    return (size + CHANNEL_BLOCK_SIZE - 1) / CHANNEL_BLOCK_SIZE * CHANNEL_BLOCK_SIZE;
}

uint32_t channel_file_blocks(const ChannelFile *file)
{
    struct stat status;
    size_t blocks = fstat(file->descriptor, &status) == 0
                        ? whole_blocks(status.st_size) / CHANNEL_BLOCK_SIZE
                        : 0;
    blocks = blocks < UINT32_MAX ? blocks : UINT32_MAX;
    return blocks > file->allocated_blocks ? blocks : file->allocated_blocks;
}

VmsStatus channel_file_read(const ChannelFile *file, uint32_t block, void *bytes, size_t size)
{
    ssize_t count = pread(file->descriptor, bytes, size, (off_t)(block - 1) * CHANNEL_BLOCK_SIZE);
    if (count < 0)
        return SS$_DRVERR;
    memset((char *)bytes + count, 0, size - count);
    return SS$_NORMAL;
}

VmsStatus channel_file_write(const ChannelFile *file, uint32_t block, const void *bytes,
                             size_t size)
{
    ssize_t count = pwrite(file->descriptor, bytes, size, (off_t)(block - 1) * CHANNEL_BLOCK_SIZE);
    if (count == (ssize_t)size)
        return SS$_NORMAL;
    return count >= 0 || errno == ENOSPC || errno == EDQUOT || errno == EFBIG ? SS$_DEVICEFULL
                                                                              : SS$_DRVERR;
}

/* As on VMS, a transfer stops at the end of the file's allocation. */
static VmsStatus transfer(Call *call, const ChannelFile *file, const IoRequest *io)
{
    if (io->p2 > LARGEST_TRANSFER)
        return SS$_IVBUFLEN;
    if (!io->p3)
        return SS$_BADPARAM;
    uint32_t blocks = channel_file_blocks(file);
    uint64_t left = io->p3 <= blocks ? (uint64_t)(blocks - io->p3 + 1) * CHANNEL_BLOCK_SIZE : 0;
    size_t size = io->p2 < left ? io->p2 : left;
    VmsStatus status;
    if (io->function == IO$_READVBLK) {
        status = channel_file_read(file, io->p3, guest_writable(call, io->p1, size), size);
    } else {
        char *padded = call_scratch(call, whole_blocks(size));
        memcpy(padded, guest_readable(call, io->p1, size), size);
        status = channel_file_write(file, io->p3, padded, whole_blocks(size));
    }
    if (status != SS$_NORMAL)
        return io_finish(call->runtime, &io->completion, status, 0, 0);
    return io_finish(call->runtime, &io->completion, size < io->p2 ? SS$_ENDOFFILE : status, size,
                     0);
}

static void close_file(Runtime *runtime, Channel *channel)
{
    if (!channel->has_file)
        return;
    close(channel->file.descriptor);
    quota_count_file(runtime, -1);
    channel->has_file = false;
}

/* Without IO$M_ACCESS the file is open only while its attributes are read. */
static VmsStatus access_file(Call *call, Channel *channel, const IoRequest *io)
{
    if (channel->has_file)
        return SS$_FILALRACC;
    VmsStatus status = file_access_by_id(call, io, &channel->file);
    if (status == SS$_NORMAL) {
        channel->has_file = true;
        quota_count_file(call->runtime, 1);
        status = file_control(call, &channel->file, io);
    }
    if (status != SS$_NORMAL || !io->modifiers)
        close_file(call->runtime, channel);
    return io_finish(call->runtime, &io->completion, status, 0, 0);
}

static VmsStatus start_disk(Call *call, Channel *channel, const IoRequest *io)
{
    if (io->function == IO$_ACCESS &&
        (io->modifiers ? io->modifiers == IO$M_ACCESS : !channel->has_file))
        return access_file(call, channel, io);
    bool transfers = io->function == IO$_READVBLK || io->function == IO$_WRITEVBLK;
    bool controls = channel->has_file && !io->modifiers &&
                    (io->function == IO$_ACCESS || io->function == IO$_MODIFY);
    if (!transfers && !controls && io->function != IO$_DEACCESS)
        return io_refuse(call, channel, io);
    if (!channel->has_file)
        return SS$_FILNOTACC;
    if (io->function == IO$_WRITEVBLK && !channel->file.is_writable)
        return SS$_NOPRIV;
    if (transfers)
        return transfer(call, &channel->file, io);
    VmsStatus status = file_control(call, &channel->file, io);
    if (io->function == IO$_DEACCESS)
        close_file(call->runtime, channel);
    return io_finish(call->runtime, &io->completion, status, 0, 0);
}

static DeviceFacts describe_disk(Runtime *runtime, const Channel *channel)
{
    (void)runtime, (void)channel;
    return (DeviceFacts){DEV$M_DIR | DEV$M_FOD | DEV$M_SHR | DEV$M_AVL | DEV$M_MNT | DEV$M_IDV |
                             DEV$M_ODV | DEV$M_RND,
                         .class = DC$_DISK, .buffer_size = CHANNEL_BLOCK_SIZE};
}

const Driver disk_driver = {start_disk, describe_disk, .close = close_file};

static VmsStatus start_null(Call *call, Channel *channel, const IoRequest *io)
{
    if (io_is_read(io))
        return io_finish(call->runtime, &io->completion, SS$_ENDOFFILE, 0, 0);
    if (io_is_write(io) || io->function == IO$_WRITEOF)
        return io_finish(call->runtime, &io->completion, SS$_NORMAL, 0, 0);
    (void)channel;
    return SS$_ILLIOFUNC; /* VMS's null device has no other function either */
}

static DeviceFacts describe_null(Runtime *runtime, const Channel *channel)
{
    (void)runtime, (void)channel;
    return (DeviceFacts){DEV$M_REC | DEV$M_SHR | DEV$M_AVL | DEV$M_MBX | DEV$M_IDV | DEV$M_ODV,
                         .class = DC$_MAILBOX, .type = DT$_NULL, .buffer_size = CHANNEL_BLOCK_SIZE};
}

const Driver null_driver = {start_null, describe_null};
