/* The bytes of an open host file, behind a read window and a buffer for appending. */
#pragma once

#include "base/buffer.h"
#include "vax/messages.h"

typedef struct {
    int descriptor;
    char *path;    /* where it was last seen, without links */
    uint64_t size; /* with what is pending */
    bool had_name; /* when it was opened; a file reached through /dev/fd may have none */

    Buffer window;
    uint64_t window_start;

    /* No other opener may write. So appended bytes may wait in `pending`, and a change of length is
     * another tool's work. From then on every write and sync gives RMS$_CHK. */
    bool is_unshared, was_overwritten;
    Buffer pending;
    size_t allowance; /* bytes that may still be buffered: the disk has room for them */

    bool is_unsynced, has_unsynced_name;
    bool has_lost_writes; /* a sync or an undo has failed; the host reports that only once */
} Disk;

/* The status for an errno value, or `otherwise` if RMS has no better one. */
VmsStatus disk_status(int error, VmsStatus otherwise);

/* Whether an errno value from the look-up of a path says that nothing is there. */
bool disk_means_absent(int error);

/* `flags` are open(2)'s. Anything but a regular file is RMS$_DEV. On failure it is left closed. */
VmsStatus disk_open(Disk *disk, const char *path, int flags);

/* With `is_private`, a file that this makes is its owner's alone. */
VmsStatus disk_open_as(Disk *disk, const char *path, int flags, bool is_private);

/* Drops what is pending. */
void disk_close(Disk *disk);

/* RMS$_NORMAL if the path leads to this file, and RMS$_FNF if to none or to another. */
VmsStatus disk_check_at(const Disk *disk, const char *path);

/* Another open file description for the same file, or -1. */
int disk_reopen(const Disk *disk);

/* Brings `path` up to date if the file has been renamed. RMS$_FNF if it has been erased. */
VmsStatus disk_locate(Disk *disk);

/* Forgets what has been read, since another process may have written. */
VmsStatus disk_refresh(Disk *disk);

/* For a reader: the file seems to end here, until the next refresh. */
static inline void disk_disregard_from(Disk *disk, uint64_t offset)
{
    disk->size = offset;
    disk->window.length = 0;
}

/* Gives the bytes from `offset` on: at least `least` of them, unless the file ends first. They last
 * until the next call. */
VmsStatus disk_view(Disk *disk, uint64_t offset, size_t least, Text *bytes);

/* The same, but no more than `most` of them. */
VmsStatus disk_view_part(Disk *disk, uint64_t offset, size_t most, Text *bytes);

/* Where the last view has the byte at this offset. */
static inline const char *disk_viewed(const Disk *disk, uint64_t offset)
{
    return disk->window.data + (offset - disk->window_start);
}

/* The host finishes a write within one page even if the process is killed meanwhile. */
static inline bool disk_is_one_write(uint64_t offset, size_t size)
{
    return offset % 4096 + size <= 4096;
}

/* A write that fails leaves the file's length as it was. */
VmsStatus disk_write(Disk *disk, uint64_t offset, Text bytes);
VmsStatus disk_append(Disk *disk, Text bytes);
VmsStatus disk_resize(Disk *disk, uint64_t size);

/* It succeeds without effect for another user's file, and where files have no permissions. */
VmsStatus disk_set_mode(const Disk *disk, unsigned mode);

/* After disk_drain the bytes survive a kill, and after disk_sync a loss of power too. */
VmsStatus disk_drain(Disk *disk);
VmsStatus disk_sync(Disk *disk);

/* By how many bytes the file can still grow; INT64_MAX if the host does not say. */
uint64_t disk_room(const Disk *disk);

/* The first offset from this one on that is not in a hole; the size if there is none. */
uint64_t disk_skip_hole(const Disk *disk, uint64_t offset);
