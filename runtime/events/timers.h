/* The queue of timers and scheduled wake-ups. */
#pragma once

#include "runtime/events/completion.h"

enum {
    TIMERS_QUOTA = 1024
};

typedef enum {
    TIMER_COMPLETES,
    TIMER_WAKES,
    TIMER_WORKS,
} TimerKind;

typedef struct {
    TimerKind kind;
    VmsTime due;
    void (*work)(Runtime *runtime, uint32_t parameter);
    VmsTime repeat;          /* of a wake-up; 0 for none */
    IoCompletion completion; /* of a timer; the parameter identifies the request */
} Timer;

/* Queues the timer for an absolute time, or for a delta time if that is negative. Returns
 * SS$_NORMAL or SS$_EXQUOTA. */
VmsStatus timers_schedule(Call *call, Timer timer, VmsTime time);

unsigned timers_quota_left(Runtime *runtime);

/* Removes the timers of this kind and request. A request of 0 stands for all. */
VmsStatus timers_cancel(Call *call, TimerKind kind, uint32_t request);

/* The ticks in a delta time. */
VmsTime timers_interval_length(VmsTime interval);

/* Calls `work` after so many ticks, whether the program is running or waiting then. It must run no
 * guest code. */
void event_call_later(Runtime *runtime, VmsTime ticks,
                      void (*work)(Runtime *runtime, uint32_t parameter), uint32_t parameter);

/* $WAKE and $HIBER. */
void timers_wake(Runtime *runtime);
void timers_hibernate(Call *call);

/* When the next is due by event_clock, or EVENT_NEVER. */
VmsTime timers_deadline(Runtime *runtime);

void timers_expire(Runtime *runtime);
