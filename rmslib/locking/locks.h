/* One stream's record locks. A lock is a mark at an offset made of the record and the kind of lock,
 * on a descriptor of the stream's own, so two streams of one file conflict as two processes do.
 * Locks are taken and probed inside the gate (sharing.h).
 *
 * Invariant: each operation drops the stream's automatic lock before it takes another, so at most
 * the last of those that it holds is automatic. */
#pragma once

#include "base/array.h"
#include "rmslib/rms.h"

typedef enum {
    RECORD_LOCK_EXCLUSIVE,
    RECORD_LOCK_WRITE, /* ROP=RLK: others may look */
    RECORD_LOCK_READ,  /* ROP=REA: others may look, and lock for reading too */
    RECORD_LOCK_NONE,
} RecordLockKind;

typedef struct {
    uint64_t record;
    RecordLockKind kind;
} LockRequest;

typedef struct {
    uint64_t record;
    RecordLockKind kind;
    bool is_manual;   /* ROP=ULK */
    bool is_yielding; /* ROP_2=NODLCKBLK: its holder will give it up, so it makes no deadlock */
} RecordLock;

typedef struct {
    int descriptor; /* the stream's own; -1 if the file needs no locks */
    ARRAY(RecordLock) held;
    LockRequest asked; /* the lock that was last taken or probed */

    int64_t ticket; /* of a wait for that lock, in deadlock.c; 0 if it has none */
    uint64_t ticket_record;
} RecordLocks;

/* Takes the lock that ROP asks for, if any. RMS$_NORMAL, OK_ALK, OK_RLK, RLK or ENQ. */
VmsStatus locks_take(RecordLocks *locks, uint64_t record, const RmsRequest *request,
                     bool may_write);

bool locks_include(const RecordLocks *locks, uint64_t record);

/* RMS$_RLK if another stream has any lock on the record. */
VmsStatus locks_check_free(RecordLocks *locks, uint64_t record);

/* Whether another stream's request must wait for one of these locks, and that could be for ever. */
bool locks_hold_up(const RecordLocks *locks, LockRequest request);

/* Whether the stream may update or delete the record. */
bool locks_allow_change(const RecordLocks *locks, uint64_t record);

/* Gives the record whose lock it was, or UINT64_MAX. */
uint64_t locks_drop_automatic(RecordLocks *locks);

/* False if there was nothing to drop. */
bool locks_drop(RecordLocks *locks, uint64_t record);
bool locks_drop_all(RecordLocks *locks);

void locks_free(RecordLocks *locks);
