/* Condition handling. As on VMS, a signal's state lies on the program's stack and its handlers are
 * called from there, so a handler that never returns costs the host nothing.
 *
 * These functions set the registers for what comes next, and the caller lets the program run. */
#pragma once

#include "runtime/core/call.h"
#include "runtime/core/signal_record.h"

/* Signals a condition at the current PC. The arguments leave out the PC and the PSL. */
void condition_raise(Runtime *runtime, SignalFlags flags, size_t count, const uint32_t *arguments);

/* Acts on the verdict of a handler that has returned. */
void condition_handler_returned(Runtime *runtime);

/* $UNWIND. A `depth` of NULL means to the caller of the establisher. */
VmsStatus condition_request_unwind(Call *call, const int32_t *depth, Address new_pc);

/* Turns the signal that is being handled into one that cannot be continued. */
void condition_forbid_continuing(Call *call);

typedef enum {
    VECTOR_PRIMARY,
    VECTOR_SECONDARY,
    VECTOR_LAST_CHANCE,
    VECTOR_COUNT
} ExceptionVector;

Address *condition_vector(Runtime *runtime, ExceptionVector vector);
