#include "rmslib/locking/folder_lock.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "rmslib/host/disk.h"
#include "rmslib/locking/marks.h"
#include "vax/vms.h"

static const int64_t CHANGING = MARKS_BASE, LOOKING = MARKS_BASE + 2;

static VmsStatus unless_unlockable(VmsStatus status)
{
    return status == RMS$_SUPPORT || status == RMS$_FLK ? RMS$_NORMAL : status;
}

/* If the folder is missing or closed to us, the step that follows will say so. */
static VmsStatus open_folder(const char *folder, int *descriptor)
{
    *descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return *descriptor >= 0 || errno == EACCES || disk_means_absent(errno)
               ? RMS$_NORMAL
               : disk_status(errno, RMS$_ACC);
}

/* Every process locks two folders in the order of their inodes, so none waits in a circle. */
static VmsStatus put_in_order(int descriptors[2])
{
    struct stat first, second;
    if (fstat(descriptors[0], &first) != 0 || fstat(descriptors[1], &second) != 0)
        return RMS$_ACC;
    if (first.st_dev == second.st_dev && first.st_ino == second.st_ino) {
        close(descriptors[1]);
        descriptors[1] = -1;
    } else if (first.st_dev == second.st_dev ? first.st_ino > second.st_ino
                                             : first.st_dev > second.st_dev) {
        int earlier = descriptors[1];
        descriptors[1] = descriptors[0];
        descriptors[0] = earlier;
    }
    return RMS$_NORMAL;
}

static VmsStatus lock_to_change(int descriptor)
{
    if (descriptor < 0)
        return RMS$_NORMAL;
    VmsStatus status = marks_set_without(descriptor, CHANGING, CHANGING);
    return unless_unlockable(vms_succeeded(status) ? marks_await_none(descriptor, LOOKING)
                                                   : status);
}

VmsStatus folder_lock_to_change(FolderLock *lock, const char *folder, const char *other)
{
    *lock = FOLDER_LOCK_NONE;
    int *descriptors = lock->descriptors;
    VmsStatus status = open_folder(folder, &descriptors[0]);
    if (vms_succeeded(status) && other)
        status = open_folder(other, &descriptors[1]);
    if (descriptors[0] >= 0 && descriptors[1] >= 0)
        status = put_in_order(descriptors);
    for (size_t i = 0; i < 2 && vms_succeeded(status); i++)
        status = lock_to_change(descriptors[i]);
    if (!vms_succeeded(status))
        folder_lock_end(lock);
    return status;
}

VmsStatus folder_lock_open_folder(int descriptor)
{
    return unless_unlockable(marks_set_without(descriptor, LOOKING, CHANGING));
}

VmsStatus folder_lock_to_look(FolderLock *lock, const char *folder)
{
    *lock = FOLDER_LOCK_NONE;
    VmsStatus status = open_folder(folder, &lock->descriptors[0]);
    if (lock->descriptors[0] >= 0)
        status = folder_lock_open_folder(lock->descriptors[0]);
    if (!vms_succeeded(status))
        folder_lock_end(lock);
    return status;
}

/* Unlocks explicitly: a close would not, while a child process has a copy of the descriptor. */
void folder_lock_end_open_folder(int descriptor)
{
    marks_clear(descriptor, CHANGING, LOOKING + 1 - CHANGING);
}

void folder_lock_end(FolderLock *lock)
{
    for (size_t i = 0; i < 2; i++) {
        if (lock->descriptors[i] >= 0) {
            folder_lock_end_open_folder(lock->descriptors[i]);
            close(lock->descriptors[i]);
        }
    }
    *lock = FOLDER_LOCK_NONE;
}
