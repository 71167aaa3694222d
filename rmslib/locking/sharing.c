#include "rmslib/locking/sharing.h"

#include <assert.h>
#include <unistd.h>

#include "vax/vms.h"

enum {
    WRITING = FAB$M_PUT | FAB$M_UPD | FAB$M_DEL,
    ANYTHING = WRITING | FAB$M_GET,
    BLOCKS = FAB$M_BIO | FAB$M_BRO,
    SPAN = ANYTHING + 1,

    ENTRIES_BETWEEN_LOOKS = 16,
    PAUSE_MICROSECONDS = 500,
};

_Static_assert(FAB$M_SHRPUT == FAB$M_PUT && FAB$M_SHRGET == FAB$M_GET &&
                   FAB$M_SHRUPD == FAB$M_UPD && FAB$M_SHRDEL == FAB$M_DEL,
               "SHR and FAC have the same bits");

/* An opener marks DOES + bit for each thing that it does, and FORBIDS + bit for each it forbids. */
static const int64_t DOES = SHARING_LOCK_BASE - 4 * (int64_t)SPAN;
static const int64_t FORBIDS = SHARING_LOCK_BASE - 2 * (int64_t)SPAN;

/* These lie apart from all others, since the host joins adjacent locks into one. */
static const int64_t WRITER_WAITS = SHARING_LOCK_BASE - 5 * (int64_t)SPAN;
static const int64_t GATE = SHARING_LOCK_BASE - 6 * (int64_t)SPAN;
static const int64_t TURN = SHARING_LOCK_BASE - 8 * (int64_t)SPAN;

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
        .descriptor = -1,
        .has_locks = true,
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

/* The gate */

static VmsStatus lock_gate(Sharing *sharing)
{
    int64_t waiter = -1;
    if (!sharing->writes && ++sharing->entries % ENTRIES_BETWEEN_LOOKS == 0)
        marks_find(sharing->descriptor, WRITER_WAITS, 1, &waiter);
    if (waiter >= 0)
        usleep(PAUSE_MICROSECONDS);
    return marks_lock(sharing->descriptor, GATE, sharing->writes, WRITER_WAITS);
}

VmsStatus sharing_enter(Sharing *sharing)
{
    assert(!sharing->is_inside);
    VmsStatus status = sharing->has_locks ? lock_gate(sharing) : RMS$_NORMAL;
    sharing->is_inside = vms_succeeded(status);
    return status;
}

VmsStatus sharing_enter_alone(Sharing *sharing)
{
    VmsStatus status = sharing_enter(sharing);
    if (!vms_succeeded(status) || sharing->writes || !sharing->has_locks)
        return status;
    status = marks_set_without(sharing->descriptor, TURN, TURN);
    sharing->has_turn = vms_succeeded(status);
    if (!sharing->has_turn)
        sharing_leave(sharing);
    return status;
}

VmsStatus sharing_leave(Sharing *sharing)
{
    bool holds_gate = sharing->is_inside && sharing->has_locks;
    int64_t first = sharing->has_turn ? TURN : GATE;
    sharing->is_inside = sharing->has_turn = false;
    return holds_gate ? marks_clear(sharing->descriptor, first, GATE + 1 - first) : RMS$_NORMAL;
}

/* The openers */

/* RMS$_FLK if another opener has marked one of the bits. */
static VmsStatus check_unmarked(const Sharing *sharing, int64_t base, unsigned bits)
{
    VmsStatus status = RMS$_NORMAL;
    int64_t mark = -1;
    for (unsigned bit = 1; bit < SPAN && mark < 0 && vms_succeeded(status); bit *= 2)
        if ((bits & bit) && sharing->has_locks)
            status = marks_find(sharing->descriptor, base + bit, 1, &mark);
    return mark >= 0 ? RMS$_FLK : status;
}

static VmsStatus set_marks(const Sharing *sharing, int64_t base, unsigned bits)
{
    VmsStatus status = RMS$_NORMAL;
    for (unsigned bit = 1; bit < SPAN && vms_succeeded(status); bit *= 2)
        if ((bits & bit) && sharing->has_locks)
            status = marks_set(sharing->descriptor, base + bit);
    return status;
}

/* SHR has no bit for FAC=TRN, so a truncating opener counts as one that puts. */
VmsStatus sharing_join(const Sharing *sharing)
{
    assert(sharing->is_inside && (sharing->writes || sharing->has_turn || !sharing->has_locks));
    unsigned does = (sharing->access & ANYTHING) | (sharing->access & FAB$M_TRN ? FAB$M_PUT : 0);
    unsigned forbids = ANYTHING & ~(unsigned)sharing->allowed;
    VmsStatus status = check_unmarked(sharing, FORBIDS, does);
    if (vms_succeeded(status))
        status = check_unmarked(sharing, DOES, forbids);
    if (vms_succeeded(status))
        status = set_marks(sharing, DOES, does);
    return vms_succeeded(status) ? set_marks(sharing, FORBIDS, forbids) : status;
}

/* Clears the marks explicitly: a close would not, while a child process has a copy of the
 * descriptor. */
void sharing_end(Sharing *sharing, bool is_handed_over)
{
    if (is_handed_over)
        sharing_leave(sharing);
    else if (sharing->has_locks && sharing->descriptor >= 0)
        marks_clear(sharing->descriptor, TURN, SHARING_LOCK_BASE - TURN);
}

VmsStatus sharing_check_no_writer(const Sharing *sharing)
{
    assert(sharing->is_inside || !sharing->is_shared);
    return check_unmarked(sharing, DOES, sharing->allowed & WRITING);
}

bool sharing_has_other_writer(const Sharing *sharing)
{
    return !vms_succeeded(sharing_check_no_writer(sharing));
}

bool sharing_has_other_opener(const Sharing *sharing)
{
    return !vms_succeeded(check_unmarked(sharing, DOES, sharing->allowed));
}
