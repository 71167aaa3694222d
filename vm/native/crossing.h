/* Where threaded and native code meet. A block's first op may enter native code, and native code
 * calls out to ops for each instruction that it has no rule for. */
#pragma once

#include "vm/fast/cache.h"

/* From now on, the block runs this code instead of its ops. */
void crossing_replace_block(Block *block, const void *code);

/* The ops for a call out to the instruction at this PC. NULL if it jumps, calls or returns, or is
 * for the plain path. This may empty the code cache. */
const Op *crossing_translate(Vm *vm, uint32_t pc);

/* The OpsRunner for them. */
FastExit crossing_run_ops(Vm *vm, const Op *op, int fuel);
