/* Operations that wait: for a record's lock, or for a line. Meanwhile the stream is busy.
 *
 * With ROP=ASY such an operation gives RMS$_PENDING, and is taken up again between two of the
 * program's instructions. Every other operation is complete when its service returns. */
#pragma once

#include "runtime/rms/session.h"

/* Marks the stream busy until the call ends, so that an AST which runs meanwhile cannot use it. */
void pending_hold(Service *service, Stream *stream);

/* Gives RMS$_PENDING, for the operation to return. pending_resume will call `go_on`. */
VmsStatus pending_begin(Service *service, Stream *stream, StreamOperation *go_on);

/* Goes on with the stream's pending operation, if it has one, and completes it unless it gives
 * RMS$_PENDING again. */
void pending_resume(Runtime *runtime, uint32_t stream_identifier);

/* Whether an operation that has met a record lock is chosen as the victim of a deadlock. If not,
 * the caller waits or makes the operation pending. */
bool pending_is_deadlocked(Service *service, Stream *stream);

/* Abandons every pending operation, without status or AST. */
void pending_cancel_all(Runtime *runtime);

/* In the keyboard's queue, this bit marks a read as an RMS stream's and not a channel's. */
enum {
    PENDING_KEYBOARD_OWNER = 1 << 16
};
