/* Record locks are marks: each record has one offset for each kind of lock. */
#include "rmslib/locking/locks.h"

#include <assert.h>
#include <unistd.h>

#include "rmslib/locking/sharing.h"
#include "vax/vms.h"

/* The status of a request, indexed by the lock wanted and then by the lock that another stream
 * holds. */
static const VmsStatus outcomes[][RECORD_LOCK_NONE + 1] = {
    [RECORD_LOCK_EXCLUSIVE] = {RMS$_RLK, RMS$_RLK, RMS$_RLK, RMS$_NORMAL},
    [RECORD_LOCK_WRITE] = {RMS$_RLK, RMS$_RLK, RMS$_RLK, RMS$_NORMAL},
    [RECORD_LOCK_READ] = {RMS$_RLK, RMS$_RLK, RMS$_NORMAL, RMS$_NORMAL},
    [RECORD_LOCK_NONE] = {RMS$_RLK, RMS$_OK_RLK, RMS$_OK_RLK, RMS$_NORMAL},
};

/* The unused offset of RECORD_LOCK_NONE keeps the host from merging two records' marks. */
static int64_t mark_of(uint64_t record, RecordLockKind kind)
{
    return SHARING_LOCK_BASE + (int64_t)record * (RECORD_LOCK_NONE + 1) + kind;
}

/* Checks a request against the locks of other streams, and gives its status. */
static VmsStatus ask(RecordLocks *locks, LockRequest request)
{
    locks->asked = request;
    int64_t first = mark_of(request.record, 0), mark;
    if (!vms_succeeded(marks_find(locks->descriptor, first, RECORD_LOCK_NONE, &mark)))
        return RMS$_ENQ;
    return outcomes[request.kind][mark < 0 ? RECORD_LOCK_NONE : mark - first];
}

static RecordLockKind kind_wanted(uint32_t options, bool may_write)
{
    if (options & RAB$M_NLK)
        return RECORD_LOCK_NONE;
    if ((options & RAB$M_RLK) && may_write)
        return RECORD_LOCK_WRITE;
    if (options & RAB$M_REA)
        return RECORD_LOCK_READ;
    return may_write ? RECORD_LOCK_EXCLUSIVE : RECORD_LOCK_NONE;
}

static RecordLock *find_held(const RecordLocks *locks, uint64_t record)
{
    ARRAY_FOR_EACH (lock, &locks->held)
        if (lock->record == record)
            return lock;
    return NULL;
}

VmsStatus locks_take(RecordLocks *locks, uint64_t record, const RmsRequest *request, bool may_write)
{
    if (locks->descriptor < 0)
        return RMS$_NORMAL;
    RecordLockKind wanted = kind_wanted(request->options, may_write);
    RecordLock *held = find_held(locks, record);
    bool is_upgrade = held && held->kind == RECORD_LOCK_READ && wanted < RECORD_LOCK_READ;
    if (held && !is_upgrade)
        return RMS$_OK_ALK;

    VmsStatus status = ask(locks, (LockRequest){record, wanted});
    if (!vms_succeeded(status) || wanted == RECORD_LOCK_NONE)
        return status;
    if (!vms_succeeded(marks_set(locks->descriptor, mark_of(record, wanted))))
        return RMS$_ENQ;
    bool is_yielding = request->more_options & RAB$M_NODLCKBLK;
    if (is_upgrade) {
        marks_clear(locks->descriptor, mark_of(record, held->kind), 1);
        held->kind = wanted;
        held->is_yielding = is_yielding;
        return RMS$_OK_ALK;
    }
    assert(!locks->held.count || ARRAY_LAST(&locks->held)->is_manual);
    ARRAY_PUSH(&locks->held,
               (RecordLock){record, wanted, request->options & RAB$M_ULK, is_yielding});
    return status;
}

bool locks_include(const RecordLocks *locks, uint64_t record)
{
    return find_held(locks, record) != NULL;
}

VmsStatus locks_check_free(RecordLocks *locks, uint64_t record)
{
    return locks->descriptor < 0 ? RMS$_NORMAL
                                 : ask(locks, (LockRequest){record, RECORD_LOCK_EXCLUSIVE});
}

bool locks_hold_up(const RecordLocks *locks, LockRequest request)
{
    const RecordLock *held = find_held(locks, request.record);
    return held && !held->is_yielding && outcomes[request.kind][held->kind] == RMS$_RLK;
}

bool locks_allow_change(const RecordLocks *locks, uint64_t record)
{
    const RecordLock *held = find_held(locks, record);
    return locks->descriptor < 0 || (held && held->kind != RECORD_LOCK_READ);
}

static void drop(RecordLocks *locks, RecordLock *lock)
{
    marks_clear(locks->descriptor, mark_of(lock->record, lock->kind), 1);
    memmove(lock, lock + 1, (size_t)(ARRAY_LAST(&locks->held) - lock) * sizeof *lock);
    locks->held.count--;
}

uint64_t locks_drop_automatic(RecordLocks *locks)
{
    if (!locks->held.count || ARRAY_LAST(&locks->held)->is_manual)
        return UINT64_MAX;
    uint64_t record = ARRAY_LAST(&locks->held)->record;
    drop(locks, ARRAY_LAST(&locks->held));
    return record;
}

bool locks_drop(RecordLocks *locks, uint64_t record)
{
    RecordLock *lock = find_held(locks, record);
    if (lock)
        drop(locks, lock);
    return lock != NULL;
}

bool locks_drop_all(RecordLocks *locks)
{
    bool had_any = locks->held.count;
    while (locks->held.count)
        drop(locks, ARRAY_LAST(&locks->held));
    return had_any;
}

void locks_free(RecordLocks *locks)
{
    locks_drop_all(locks);
    if (locks->descriptor >= 0)
        close(locks->descriptor);
    ARRAY_FREE(&locks->held);
}
