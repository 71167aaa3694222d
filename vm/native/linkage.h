/* The code through which the host enters and leaves native code. It is written once and never
 * forgotten, so whatever a call out does, the code that it returns to is still there.
 *
 * | Entry    | Takes                         | Does                                            |
 * | enter    | the arguments of Enter        | Loads the registers and calls native code.      |
 * | dispatch | a PC in EAX                   | Goes on there.                                  |
 * | leave    | a PC in EAX                   | Saves the registers and returns from `enter`.   |
 * | bail     | the same                      | The same, with another reason.                  |
 * | trap     | the same                      | The same.                                       |
 * | call_out | ops in RAX, their fuel in EDX | Runs them. Returns whether they branched, or if |
 * |          |                               | they have left the fast path, leaves.           | */
#pragma once

#include "vm/native/jit.h"

typedef enum {
    /* Before these come FAST_PAUSED and FAST_NEEDS_PLAIN, from ops that have made the Vm exact. */
    REASON_LEFT = FAST_BRANCHED + 1,
    REASON_BAILED,
    REASON_TRAPPED, /* an integer overflow, by the instruction whose PC is in the first temporary */
} Reason;

typedef struct {
    int64_t reason, fuel;
} Departure;

typedef Departure Enter(Vm *vm, const void *code, int fuel);
typedef FastExit OpsRunner(Vm *vm, const Op *op, int fuel);

/* False if the host refuses executable memory. */
bool linkage_install(Vm *vm, OpsRunner *run_ops);
