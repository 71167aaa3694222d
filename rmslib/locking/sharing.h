/* Who may have a file open at once, and who may be at work on it.
 *
 * No process knows all of a file's openers. Each one marks (marks.h) what it does and what it
 * forbids, and a newcomer weighs its own FAC and SHR against those marks. Record locks (locks.h)
 * and the notices of those who wait for them (services/deadlock.c) are marks too. So nothing is
 * stored, and all that an opener held ends when it does.
 *
 * A look at the marks and the step that follows from it must not be parted, and neither must the
 * host calls of one record operation. They happen inside the gate, a lock on one more byte. An
 * opener that writes holds the gate alone. Those that only read hold it together, as a descriptor
 * that is open read-only can take no exclusive lock; they change nothing, and the read locks that
 * they take on records do not conflict. To open or close they also take turns. The host
 * admits readers however long a writer has waited, so a waiting writer leaves a mark, and readers
 * look for it now and then and pause.
 *
 * Only byte-range locks are used. On NFS and SMB, flock(2) is a lock on every byte of the file.
 *
 * Invariants: an opener is never inside the gate twice; it joins, and asks about the other openers,
 * only inside; a folder's lock (folder_lock.h) is never waited for inside. */
#pragma once

#include "rmslib/locking/marks.h"
#include "rmslib/rms.h"

/* Sharing uses the offsets just below this one, and record locks those from it on. */
#define SHARING_LOCK_BASE (INT64_C(1) << 62)

/* Where the notices of those who wait for record locks begin. */
#define SHARING_NOTICE_BASE (INT64_C(1) << 61)

typedef struct {
    uint8_t access;  /* FAC, with what it implies */
    uint8_t allowed; /* what others may do, as FAC bits */
    bool writes;
    bool is_shared; /* others may have it open, and they or we may write */
    bool has_many_streams, locks_records, skips_queries;

    int descriptor; /* the file's; open for writing if `writes` */
    bool has_locks; /* if not, nothing below calls the host, and no other opener is seen */
    bool is_inside, has_turn;
    unsigned entries; /* into the gate, by a reader */
} Sharing;

/* Applies the defaults of FAC and SHR. RMS$_UPI if block I/O would need RMS's interlocking. */
VmsStatus sharing_from_opening(const RmsOpening *opening, Sharing *sharing);

/* Enters the gate: for a record operation, or with no other opener inside. The failures are those
 * of marks.h. `sharing_leave` does nothing after one. */
VmsStatus sharing_enter(Sharing *sharing);
VmsStatus sharing_enter_alone(Sharing *sharing);
VmsStatus sharing_leave(Sharing *sharing);

/* Joins the file's openers; or RMS$_FLK. */
VmsStatus sharing_join(const Sharing *sharing);

/* Leaves the gate and, in the same step, the openers. With `is_handed_over`, a duplicate of the
 * descriptor stays an opener. */
void sharing_end(Sharing *sharing, bool is_handed_over);

/* RMS$_FLK if another opener may write, and RMS$_NORMAL if none may. */
VmsStatus sharing_check_no_writer(const Sharing *sharing);

/* These are true also if the host cannot tell. */
bool sharing_has_other_opener(const Sharing *sharing);
bool sharing_has_other_writer(const Sharing *sharing);
