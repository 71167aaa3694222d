#include "runtime/events/timers.h"

#include "runtime/core/state.h"
#include "runtime/events/wait.h"
#include "runtime/host/clock.h"

typedef struct {
    ARRAY(Timer) queue; /* the next one is last */
    bool wake_is_pending;
} Timers;

static void end_timers(void *state)
{
    Timers *timers = state;
    ARRAY_FREE(&timers->queue);
}

static const RuntimePart timers_part = {sizeof(Timers), end_timers};

static Timers *timers_of(Runtime *runtime)
{
    return runtime_part(runtime, &timers_part);
}

static void insert(Timers *timers, Timer timer)
{
    Timer *place = ARRAY_PUSH(&timers->queue, timer);
    for (; place > timers->queue.items && place[-1].due <= timer.due; place--)
        place[0] = place[-1];
    *place = timer;
}

VmsTime timers_deadline(Runtime *runtime)
{
    const Timers *timers = timers_of(runtime);
    return timers->queue.count ? ARRAY_LAST(&timers->queue)->due : EVENT_NEVER;
}

/* A process has at most one pending wake-up, so the repeats that were missed are dropped. */
static void wake(Timers *timers, Timer timer, VmsTime now)
{
    timers->wake_is_pending = true;
    if (timer.repeat) {
        timer.due = event_deadline(timer.repeat - (now - timer.due) % timer.repeat);
        insert(timers, timer);
    }
}

void timers_expire(Runtime *runtime)
{
    Timers *timers = timers_of(runtime);
    VmsTime now = timers->queue.count ? event_clock() : 0;
    while (timers_deadline(runtime) <= now) {
        Timer timer = timers->queue.items[--timers->queue.count];
        if (timer.kind == TIMER_COMPLETES)
            completion_finish(runtime, &timer.completion, SS$_NORMAL);
        else if (timer.kind == TIMER_WAKES)
            wake(timers, timer, now);
        else
            timer.work(runtime, timer.completion.parameter);
    }
}

void event_call_later(Runtime *runtime, VmsTime ticks,
                      void (*work)(Runtime *runtime, uint32_t parameter), uint32_t parameter)
{
    insert(timers_of(runtime),
           (Timer){TIMER_WORKS, event_deadline(ticks), work, .completion.parameter = parameter});
    runtime->needs_attention = true;
}

VmsTime timers_interval_length(VmsTime interval)
{
    return interval == INT64_MIN ? INT64_MAX : -interval;
}

unsigned timers_quota_left(Runtime *runtime)
{
    size_t count = timers_of(runtime)->queue.count;
    return count < TIMERS_QUOTA ? TIMERS_QUOTA - count : 0;
}

VmsStatus timers_schedule(Call *call, Timer timer, VmsTime time)
{
    Timers *timers = timers_of(call->runtime);
    if (!timers_quota_left(call->runtime))
        return SS$_EXQUOTA;
    VmsTime ticks = time < 0 ? timers_interval_length(time) : time - vms_time_now();
    timer.due = event_deadline(ticks > 0 ? ticks : 0);
    insert(timers, timer);
    call->runtime->needs_attention = true;
    return SS$_NORMAL;
}

VmsStatus timers_cancel(Call *call, TimerKind kind, uint32_t request)
{
    Timers *timers = timers_of(call->runtime);
    size_t kept = 0;
    ARRAY_FOR_EACH (timer, &timers->queue)
        if (timer->kind != kind || (request && timer->completion.parameter != request))
            timers->queue.items[kept++] = *timer;
    timers->queue.count = kept;
    return SS$_NORMAL;
}

void timers_wake(Runtime *runtime)
{
    timers_of(runtime)->wake_is_pending = true;
}

static bool is_woken(Call *call, void *timers)
{
    (void)call;
    return ((const Timers *)timers)->wake_is_pending;
}

void timers_hibernate(Call *call)
{
    Timers *timers = timers_of(call->runtime);
    event_wait(call, is_woken, timers);
    timers->wake_is_pending = false;
}
