/* The clock by which timers and time-outs run. Unlike the time of day, it never jumps. */
#pragma once

#include "vax/time.h"

/* In ticks of 100 ns. */
VmsTime event_clock(void);

enum {
    NANOSECONDS_PER_TICK = 100
};

#define EVENT_NEVER INT64_MAX

/* What the clock shows so many ticks from now, or EVENT_NEVER. */
VmsTime event_deadline(VmsTime ticks);
