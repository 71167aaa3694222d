/* A writer in SQLite starts by taking a write lock on the RESERVED byte. A reader holds a read lock
 * on the SHARED bytes, and needs one on the PENDING byte while it takes that. */
#include "rmslib/indexed/store/foreign.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/memory.h"
#include "rmslib/indexed/store/pages.h"
#include "rmslib/locking/marks.h"

enum {
    PENDING_BYTE = PAGES_LOCK_BYTE,
    RESERVED_BYTE,
    FIRST_SHARED_BYTE,
    SHARED_SIZE = 510,

    PAUSE_MICROSECONDS = 10000,
    MOST_PAUSES = 500,
};

/* They are taken in this order. PENDING keeps new readers out while the present ones finish. */
static const struct {
    Foreigners who;
    short type;
    off_t start, length;
} locks[] = {
    {FOREIGN_WRITERS, F_RDLCK, RESERVED_BYTE, 1},
    {FOREIGN_READERS, F_WRLCK, PENDING_BYTE, 1},
    {FOREIGN_READERS, F_WRLCK, FIRST_SHARED_BYTE, SHARED_SIZE},
    {FOREIGN_RECOVERY, F_RDLCK, FIRST_SHARED_BYTE, SHARED_SIZE},
};

/* Where the host has no locks, sharing.c has said so, and SQLite does not work at all. */
static VmsStatus set_lock(int descriptor, size_t row, short type)
{
    struct flock lock = {.l_type = type, .l_start = locks[row].start, .l_len = locks[row].length};
    if (TEMP_FAILURE_RETRY(fcntl(descriptor, F_OFD_SETLK, &lock)) == 0)
        return RMS$_NORMAL;
    if (errno == EAGAIN || errno == EACCES)
        return RMS$_FLK;
    bool has_locks = marks_find(descriptor, MARKS_BASE, 1, &(int64_t){0}) != RMS$_SUPPORT;
    return has_locks ? RMS$_ENQ : RMS$_NORMAL;
}

VmsStatus foreign_bar(int descriptor, Foreigners who, bool waits)
{
    VmsStatus status = RMS$_NORMAL;
    unsigned pauses = waits ? MOST_PAUSES : 0;
    for (size_t row = 0; row < COUNT_OF(locks) && vms_succeeded(status); row++)
        while (locks[row].who == who &&
               (status = set_lock(descriptor, row, locks[row].type)) == RMS$_FLK && pauses--)
            usleep(PAUSE_MICROSECONDS);
    if (!vms_succeeded(status))
        foreign_admit(descriptor, who);
    return status;
}

VmsStatus foreign_admit(int descriptor, Foreigners who)
{
    VmsStatus status = RMS$_NORMAL;
    for (size_t row = 0; row < COUNT_OF(locks); row++)
        if (locks[row].who == who && !vms_succeeded(set_lock(descriptor, row, F_UNLCK)))
            status = RMS$_ENQ;
    return status;
}
