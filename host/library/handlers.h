/* Condition handlers that host functions establish.
 *
 * A host function has no VAX frame. So each call from the host first builds two frames for every
 * host function with a handler: one for the function, with the handler, and one for all that the
 * function has called. An unwind that removes either frame "returns" to a gate, which ends the call
 * from the host. The host's stack is then unwound to the same place, by its own tables. */
#pragma once

#include "host/library/crossing.h"

extern size_t handlers_established __attribute__((visibility("hidden")));

/* LIB$ESTABLISH, or LIB$REVERT for a handler of 0, in the function whose call has this stack.
 * Returns the previous handler. */
Address handlers_set(Call *call, Address handler, const uint64_t *stack);

/* Pushes the frames, and leaves FP at the last. */
void handlers_push_frames(Crossing *crossing, const uint64_t *stack);

/* For a crossing that has finished with an `unwound_frame`. */
_Noreturn void handlers_resume(const Crossing *crossing, uint64_t result);
