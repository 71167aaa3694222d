/* Finds cycles of waits for record locks, with no process that knows them all.
 *
 * A waiter draws a random ticket and posts a notice on the file: the lock that it wants, and its
 * ticket. Then it reads the notices that its own process's locks hold up, in any file, and adds
 * their tickets to its notice. So tickets travel from each waiter to the one it waits for, and a
 * ticket comes home only round a cycle. A waiter passes on no ticket below its own, so just one
 * does.
 *
 * Notices are marks, as in sharing.h: they are stored nowhere, and die with their owner. One
 * process at a time reads or changes them. If the host fails a step, the waiter only misses a turn.
 */
#include <sys/random.h>
#include <unistd.h>

#include "rmslib/engine/engine.h"

/* A mark's offset is made of a notice's number, a field, and the field's value. The fields below
 * TICKET are the kinds of lock, and their value is the record. */
enum {
    MOST_NOTICES = 1024,
    TICKET = RECORD_LOCK_NONE + 1,
    FIELD_COUNT,
};

#define VALUE_COUNT (INT64_C(1) << 48)
#define NOTICE_SPAN (FIELD_COUNT * VALUE_COUNT)
#define BOARD_SPAN (MOST_NOTICES * NOTICE_SPAN)
#define BOARD_TURN (SHARING_NOTICE_BASE - 2)

_Static_assert(SHARING_NOTICE_BASE + BOARD_SPAN < SHARING_LOCK_BASE / 8 * 7,
               "notices lie well below the other marks");

typedef struct {
    int64_t notice, field, value;
} Posting;

typedef ARRAY(int64_t) Tickets;

static Posting posting_at(int64_t offset)
{
    offset -= SHARING_NOTICE_BASE;
    return (Posting){offset / NOTICE_SPAN, offset % NOTICE_SPAN / VALUE_COUNT,
                     offset % VALUE_COUNT};
}

static void post(const RecordLocks *waiter, Posting posting)
{
    marks_set(waiter->descriptor, SHARING_NOTICE_BASE + posting.notice * NOTICE_SPAN +
                                      posting.field * VALUE_COUNT + posting.value);
}

static void withdraw(const RecordLocks *waiter)
{
    marks_clear(waiter->descriptor, SHARING_NOTICE_BASE, BOARD_SPAN);
}

static bool take_turn(const RecordLocks *locks)
{
    return vms_succeeded(marks_set_without(locks->descriptor, BOARD_TURN, BOARD_TURN));
}

static void end_turn(const RecordLocks *locks)
{
    marks_clear(locks->descriptor, BOARD_TURN, 1);
}

/* Adds the tickets of the waiters that this stream holds up. */
static void collect_tickets(const RecordLocks *holder, Tickets *tickets)
{
    if (!take_turn(holder))
        return;
    Marks marks = {0};
    if (!vms_succeeded(marks_list(holder->descriptor, SHARING_NOTICE_BASE, BOARD_SPAN, &marks)))
        marks.count = 0;
    end_turn(holder);

    int64_t held_up = -1;
    ARRAY_FOR_EACH (mark, &marks) {
        Posting posting = posting_at(*mark);
        if (posting.field == TICKET && posting.notice == held_up)
            ARRAY_PUSH(tickets, posting.value);
        else if (posting.field < TICKET &&
                 locks_hold_up(holder, (LockRequest){posting.value, posting.field}))
            held_up = posting.notice;
    }
    ARRAY_FREE(&marks);
}

/* MOST_NOTICES if there is none. */
static int64_t unused_notice(int descriptor)
{
    for (int64_t notice = 0, mark; notice < MOST_NOTICES; notice++)
        if (vms_succeeded(marks_find(descriptor, SHARING_NOTICE_BASE + notice * NOTICE_SPAN,
                                     NOTICE_SPAN, &mark)) &&
            mark < 0)
            return notice;
    return MOST_NOTICES;
}

static void post_notice(const RecordLocks *waiter, const Tickets *others)
{
    if (!take_turn(waiter))
        return;
    withdraw(waiter);
    int64_t notice = unused_notice(waiter->descriptor);
    if (notice < MOST_NOTICES) {
        post(waiter, (Posting){notice, waiter->asked.kind, (int64_t)waiter->asked.record});
        post(waiter, (Posting){notice, TICKET, waiter->ticket});
        ARRAY_FOR_EACH (ticket, others)
            if (*ticket > waiter->ticket)
                post(waiter, (Posting){notice, TICKET, *ticket});
    }
    end_turn(waiter);
}

/* Never 0. */
static int64_t draw_ticket(void)
{
    uint64_t random = (uint64_t)getpid();
    (void)!getrandom(&random, sizeof random, 0);
    return 1 + (int64_t)(random % (VALUE_COUNT - 1));
}

/* A waiter whose record is deleted may go on to wait for the next one, which is another wait. */
bool rms_is_deadlocked(RmsStream *stream, RmsStream *const *streams, size_t count)
{
    RecordLocks *waiter = &stream->locks;
    if (!waiter->ticket || waiter->ticket_record != waiter->asked.record) {
        waiter->ticket = draw_ticket();
        waiter->ticket_record = waiter->asked.record;
    }

    Tickets tickets = {0};
    bool holds_any = false, has_come_home = false;
    for (size_t i = 0; i < count; i++) {
        if (!streams[i]->locks.held.count)
            continue;
        holds_any = true;
        collect_tickets(&streams[i]->locks, &tickets);
    }
    ARRAY_FOR_EACH (ticket, &tickets)
        has_come_home |= *ticket == waiter->ticket;

    if (holds_any && !has_come_home)
        post_notice(waiter, &tickets);
    else
        rms_end_wait(stream);
    ARRAY_FREE(&tickets);
    return has_come_home;
}

void rms_end_wait(RmsStream *stream)
{
    if (stream->locks.ticket)
        withdraw(&stream->locks);
    stream->locks.ticket = 0;
}
