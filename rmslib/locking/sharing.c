/* FAC against SHR. Marks are read locks, which a file that is open read-only can take too. */
#include "rmslib/locking/sharing.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>

#include "vax/vms.h"

enum {
    WRITING = FAB$M_PUT | FAB$M_UPD | FAB$M_DEL,
    ANYTHING = WRITING | FAB$M_GET,
    BLOCKS = FAB$M_BIO | FAB$M_BRO,
    SPAN = ANYTHING + 1,
    MOST_LISTED = 1 << 16,
};

_Static_assert(FAB$M_SHRPUT == FAB$M_PUT && FAB$M_SHRGET == FAB$M_GET &&
                   FAB$M_SHRUPD == FAB$M_UPD && FAB$M_SHRDEL == FAB$M_DEL,
               "SHR and FAC have the same bits");

/* An opener marks DOES + bit for each thing that it does, and FORBIDS + bit for each it forbids. */
static const int64_t DOES = SHARING_LOCK_BASE - 4 * (int64_t)SPAN;
static const int64_t FORBIDS = SHARING_LOCK_BASE - 2 * (int64_t)SPAN;

static uint8_t implied_access(uint8_t access)
{
    bool reads = (access & (FAB$M_UPD | FAB$M_DEL | FAB$M_TRN)) || !(access & FAB$M_PUT);
    return reads ? access | FAB$M_GET : access;
}

static uint8_t allowed_to_others(uint8_t sharing, bool writes)
{
    if (sharing & FAB$M_NIL)
        return 0;
    if (sharing & ANYTHING)
        return (sharing & ANYTHING) | FAB$M_GET;
    return sharing & FAB$M_UPI ? ANYTHING : writes ? 0 : FAB$M_GET;
}

VmsStatus sharing_from_opening(const RmsOpening *opening, Sharing *sharing)
{
    *sharing = (Sharing){
        .access = implied_access(opening->access),
        .writes = opening->access & (WRITING | FAB$M_TRN),
        .has_many_streams = opening->sharing & FAB$M_MSE,
        .skips_queries = opening->sharing & FAB$M_NQL,
    };
    sharing->allowed = allowed_to_others(opening->sharing, sharing->writes);
    sharing->is_shared = sharing->writes ? sharing->allowed : sharing->allowed & WRITING;
    bool is_interlocked = !(opening->sharing & FAB$M_UPI) ||
                          (sharing->has_many_streams && !(opening->access & BLOCKS));
    sharing->locks_records =
        is_interlocked && (sharing->is_shared || (sharing->writes && sharing->has_many_streams));
    return (opening->access & BLOCKS) && sharing->is_shared && is_interlocked ? RMS$_UPI
                                                                              : RMS$_NORMAL;
}

void sharing_enter(int descriptor)
{
    while (flock(descriptor, LOCK_EX) != 0 && errno == EINTR)
        continue;
}

void sharing_leave(int descriptor)
{
    flock(descriptor, LOCK_UN);
}

static bool set_lock(int descriptor, int64_t offset, int64_t count, short type)
{
    struct flock lock = {.l_type = type, .l_start = offset, .l_len = count};
    return fcntl(descriptor, F_OFD_SETLK, &lock) == 0;
}

bool sharing_mark(int descriptor, int64_t offset)
{
    return set_lock(descriptor, offset, 1, F_RDLCK);
}

void sharing_unmark(int descriptor, int64_t offset, int64_t count)
{
    set_lock(descriptor, offset, count, F_UNLCK);
}

int64_t sharing_find_mark(int descriptor, int64_t offset, int64_t count)
{
    struct flock lock = {.l_type = F_WRLCK, .l_start = offset, .l_len = count};
    if (fcntl(descriptor, F_OFD_GETLK, &lock) != 0 || lock.l_type == F_UNLCK)
        return -1;
    return lock.l_start > offset ? lock.l_start : offset;
}

/* The host names any one mark in a range, not the lowest. It also takes another tool's lock on the
 * whole file for a mark at every offset, so the list has a limit. */
static void list_marks(int descriptor, int64_t from, int64_t end, Marks *marks)
{
    while (from < end && marks->count < MOST_LISTED) {
        int64_t mark = sharing_find_mark(descriptor, from, end - from);
        if (mark < 0)
            return;
        list_marks(descriptor, from, mark, marks);
        ARRAY_PUSH(marks, mark);
        from = mark + 1;
    }
}

Marks sharing_list_marks(int descriptor, int64_t offset, int64_t count)
{
    Marks marks = {0};
    list_marks(descriptor, offset, offset + count, &marks);
    return marks;
}

static bool has_any_mark(int descriptor, int64_t base, unsigned bits)
{
    for (unsigned bit = 1; bit < SPAN; bit *= 2)
        if ((bits & bit) && sharing_find_mark(descriptor, base + bit, 1) >= 0)
            return true;
    return false;
}

static void set_marks(int descriptor, int64_t base, unsigned bits)
{
    for (unsigned bit = 1; bit < SPAN; bit *= 2)
        if (bits & bit)
            sharing_mark(descriptor, base + bit);
}

/* A file system that has no locks still opens files; it just cannot keep openers apart. */
VmsStatus sharing_join(int descriptor, const Sharing *sharing)
{
    unsigned does = (sharing->access & ANYTHING) | (sharing->access & FAB$M_TRN ? FAB$M_PUT : 0);
    unsigned forbids = ANYTHING & ~(unsigned)sharing->allowed;
    if (has_any_mark(descriptor, FORBIDS, does) || has_any_mark(descriptor, DOES, forbids))
        return RMS$_FLK;
    set_marks(descriptor, DOES, does);
    set_marks(descriptor, FORBIDS, forbids);
    return RMS$_NORMAL;
}

bool sharing_has_other_opener(int descriptor)
{
    return sharing_find_mark(descriptor, DOES, SPAN) >= 0;
}

bool sharing_has_other_writer(int descriptor)
{
    return has_any_mark(descriptor, DOES, WRITING);
}
