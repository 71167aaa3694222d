/* One call of a routine by the program: its arguments, and what it may do besides return.
 *
 * A call can be abandoned in any function that takes a Call: by a bad address, by an unwind past
 * it, or because the program exits. That function then does not return, so a routine holds host
 * resources only through call_scratch, call_buffer and call_defer, or in its RuntimePart. */
#pragma once

#include <setjmp.h>

#include "base/buffer.h"
#include "base/bytes.h"
#include "runtime/core/process.h"
#include "runtime/core/routine.h"

struct Call {
    Runtime *runtime;
    const Routine *routine;
    uint32_t *registers; /* R0 to R15, for JSB routines and for results beyond R0 */
    unsigned count;      /* of arguments; 0 for a JSB routine */

    /* The rest is the dispatcher's. */
    const uint8_t *arguments;
    const struct Convention *convention;
    struct Deferred *deferred;
    Call *outer;   /* the call whose guest code made this one */
    Address stack; /* SP when it began */
    bool is_in_guest;
    Address interrupted_pc; /* the PC to go back to, while it is in the guest */
    VmsStatus status;
    sigjmp_buf abandon;
};

/* Positions count from 1, as in the manuals. An argument that was left out is 0. */
static inline uint32_t call_argument(const Call *call, unsigned position)
{
    return position <= call->count ? bytes_load32(call->arguments + 4 * position) : 0;
}

/* Ends the call from any depth, as if the routine had returned `status`. */
_Noreturn void call_return(Call *call, VmsStatus status);

/* Says on standard error that `what` (NULL: the whole routine) is not available here, naming the
 * routine. Returns SS$_UNSUPPORTED. */
VmsStatus call_unsupported(Call *call, const char *what);

/* The function of a routine that has no meaning here. It prints the routine's name and its note,
 * which is the reason, and returns its variant. */
VmsStatus call_refuse(Call *call);

/* Zeroed memory and an empty buffer that last until the call ends, however it ends. */
void *call_scratch(Call *call, size_t size);
Buffer *call_buffer(Call *call);

/* Runs `release(resource)` when the call ends, however it ends; the last deferred runs first. */
void call_defer(Call *call, void (*release)(void *), void *resource);

/* For the dispatcher, at the end of the call. */
void call_release_deferred(Call *call);
