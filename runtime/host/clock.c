#include "runtime/host/clock.h"

#include <time.h>

VmsTime event_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * VMS_TICKS_PER_SECOND + now.tv_nsec / NANOSECONDS_PER_TICK;
}

VmsTime event_deadline(VmsTime ticks)
{
    VmsTime now = event_clock();
    return ticks < EVENT_NEVER - now ? now + ticks : EVENT_NEVER;
}
