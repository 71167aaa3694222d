/* Gives up native code that does not pay.
 *
 * An instruction that keeps bailing is left to threaded code. And what native code gains is weighed
 * against what it loses, in crossing to threaded code and in being compiled again: if that is more,
 * the tier retreats for a while. */
#pragma once

#include "vm/core.h"

/* After a run that entered native code. This may forget all code. */
void setbacks_weigh_run(Vm *vm);

/* Before depot_refresh, which may find that all native code has been forgotten. */
void setbacks_note_lost_code(Vm *vm);
