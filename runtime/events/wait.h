/* Waiting, and attending to what happens outside the program. */
#pragma once

#include "runtime/core/call.h"
#include "vax/time.h"

/* What waiting needs of standard input. keyboard_begin supplies it. */
typedef struct EventInput {
    void (*advance)(Runtime *runtime);        /* takes in what is ready, and moves the reads on */
    bool (*take_control_c)(Runtime *runtime); /* true if the program has trapped it */
    bool (*is_wanted)(Runtime *runtime);    /* whether input could complete a read or fire a trap */
    VmsTime (*deadline)(Runtime *runtime);  /* when the current read times out */
    VmsTime (*next_look)(Runtime *runtime); /* when to advance while the program is busy */
} EventInput;

/* Acts on whatever has happened outside the program: host signals, timers, input, queued ASTs. */
void event_attend(Runtime *runtime);

/* Waits for so many ticks without using the processor. Timers expire and ASTs run meanwhile, and
 * Ctrl-C ends the program. A routine that waits for another process polls with this. */
void event_sleep(Call *call, VmsTime ticks);

/* The same, until `is_over(call, context)`. If nothing is left that could change the answer, it
 * says so and ends the program. */
void event_wait(Call *call, bool (*is_over)(Call *call, void *context), void *context);
