#include "rmslib/locking/marks.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <time.h>
#include <unistd.h>

#include "vax/vms.h"

enum {
    FIRST_PAUSE = 20, /* microseconds */
    LONGEST_PAUSE = 2000,
};

/* From fcntl(2): a network's failure to lock is ENOLCK, and a kernel or a file system that does not
 * know the command gives one of the others. */
static VmsStatus status_of(int error)
{
    if (error == EAGAIN || error == EACCES)
        return RMS$_FLK;
    return error == ENOLCK || error == EINVAL || error == ENOSYS || error == EOPNOTSUPP
               ? RMS$_SUPPORT
               : RMS$_ENQ;
}

static VmsStatus control(int descriptor, int command, struct flock *lock)
{
    assert(lock->l_start >= MARKS_BASE && lock->l_len > 0);
    while (fcntl(descriptor, command, lock) != 0)
        if (errno != EINTR)
            return status_of(errno);
    return RMS$_NORMAL;
}

VmsStatus marks_set(int descriptor, int64_t offset)
{
    return control(descriptor, F_OFD_SETLK,
                   &(struct flock){.l_type = F_RDLCK, .l_start = offset, .l_len = 1});
}

/* A lock that stayed would hold others up until the file is closed, so it is worth a second try. */
VmsStatus marks_clear(int descriptor, int64_t offset, int64_t count)
{
    struct flock lock = {.l_type = F_UNLCK, .l_start = offset, .l_len = count};
    VmsStatus status = control(descriptor, F_OFD_SETLK, &lock);
    return vms_succeeded(status) ? status : control(descriptor, F_OFD_SETLK, &lock);
}

VmsStatus marks_find(int descriptor, int64_t offset, int64_t count, int64_t *mark)
{
    struct flock lock = {.l_type = F_WRLCK, .l_start = offset, .l_len = count};
    VmsStatus status = control(descriptor, F_OFD_GETLK, &lock);
    *mark = -1;
    if (!vms_succeeded(status) || lock.l_type == F_UNLCK)
        return status;
    if (lock.l_start < MARKS_BASE || !lock.l_len)
        return RMS$_FLK;
    *mark = lock.l_start > offset ? lock.l_start : offset;
    return status;
}

/* The host names any one mark in a range, not the lowest. */
VmsStatus marks_list(int descriptor, int64_t offset, int64_t count, Marks *marks)
{
    VmsStatus status = RMS$_NORMAL;
    for (int64_t end = offset + count, mark; offset < end && vms_succeeded(status);) {
        status = marks_find(descriptor, offset, end - offset, &mark);
        if (mark < 0)
            break;
        status = marks_list(descriptor, offset, mark - offset, marks);
        ARRAY_PUSH(marks, mark);
        offset = mark + 1;
    }
    return status;
}

/* The pause varies with the clock's low digits, so that two rivals do not keep retrying
 * together. */
static void pause_for(unsigned *longest)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    usleep(1 + (unsigned)now.tv_nsec % *longest);
    *longest = *longest < LONGEST_PAUSE ? 2 * *longest : *longest;
}

/* Each rival marks first and looks afterwards, so at least one of two sees the other. */
VmsStatus marks_set_without(int descriptor, int64_t offset, int64_t rival)
{
    for (unsigned longest = FIRST_PAUSE;; pause_for(&longest)) {
        int64_t mark;
        VmsStatus status = marks_set(descriptor, offset);
        if (!vms_succeeded(status))
            return status;
        status = marks_find(descriptor, rival, 1, &mark);
        if (vms_succeeded(status) && mark < 0)
            return status;
        VmsStatus cleared = marks_clear(descriptor, offset, 1);
        if (!vms_succeeded(status) || !vms_succeeded(cleared))
            return vms_succeeded(status) ? cleared : status;
    }
}

VmsStatus marks_await_none(int descriptor, int64_t offset)
{
    for (unsigned longest = FIRST_PAUSE;; pause_for(&longest)) {
        int64_t mark;
        VmsStatus status = marks_find(descriptor, offset, 1, &mark);
        if (mark < 0)
            return status;
    }
}

/* Another tool may hold its lock for ever, so only one of ours is waited for. */
VmsStatus marks_lock(int descriptor, int64_t offset, bool is_exclusive, int64_t notice)
{
    struct flock lock = {.l_type = is_exclusive ? F_WRLCK : F_RDLCK, .l_start = offset, .l_len = 1};
    VmsStatus status = control(descriptor, F_OFD_SETLK, &lock);
    if (status != RMS$_FLK)
        return status;
    status = marks_find(descriptor, offset, 1, &(int64_t){0});
    if (!vms_succeeded(status))
        return status;

    /* The notice only shortens the wait, so a failure to set or clear it does not count. */
    bool has_notice = is_exclusive && vms_succeeded(marks_set(descriptor, notice));
    status = control(descriptor, F_OFD_SETLKW, &lock);
    if (has_notice)
        marks_clear(descriptor, notice, 1);
    return status;
}
