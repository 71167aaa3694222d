/* The four routines of CMA$TIS_SHR that DEC C's run-time library looks for when it has been linked
 * into a program. They give a library its data for each thread, and a process here has one thread.
 */
#include "runtime/core/callback.h"
#include "runtime/core/guest.h"

enum {
    MOST_KEYS = 256
};

typedef struct {
    uint32_t count;
    uint32_t values[MOST_KEYS];
} Keys;

static const RuntimePart keys_part = {sizeof(Keys)};

/* A key is a number from 1, and is passed by value. */
static uint32_t *value_of_key(Call *call)
{
    Keys *keys = runtime_part(call->runtime, &keys_part);
    uint32_t index = call_argument(call, 1) - 1;
    if (index >= keys->count)
        call_stop(call, LONGWORDS(SS$_BADPARAM));
    return &keys->values[index];
}

static VmsStatus key_create(Call *call)
{
    Keys *keys = runtime_part(call->runtime, &keys_part);
    if (keys->count == MOST_KEYS)
        call_stop(call, LONGWORDS(SS$_INSFMEM));
    guest_set_long(call, call_argument(call, 1), ++keys->count);
    return 0;
}

static VmsStatus key_get_context(Call *call)
{
    guest_set_long(call, call_argument(call, 2), *value_of_key(call));
    return 0;
}

static VmsStatus key_set_context(Call *call)
{
    *value_of_key(call) = call_argument(call, 2);
    return 0;
}

/* The control block starts as zeros. Its first longword notes that the routine has been called. */
static VmsStatus once(Call *call)
{
    Address block = call_argument(call, 1);
    if (!guest_long(call, block)) {
        guest_set_long(call, block, true);
        call_guest(call, call_argument(call, 2), LONGWORDS(call_argument(call, 3)));
    }
    return 0;
}

static const Routine routines[] = {
    {"CMA$TIS_KEY_CREATE", key_create, "key:>long [destructor:routine]",
     .note = "The destructor is never called, as the one thread never ends."},
    {"CMA$TIS_KEY_GET_CONTEXT", key_get_context, "key value:>long"},
    {"CMA$TIS_KEY_SET_CONTEXT", key_set_context, "key value"},
    {"CMA$TIS_ONCE", once, "block:address routine:routine [argument]"},
};

const RoutineFamily thread_services = ROUTINE_FAMILY("Data for each thread", routines);
