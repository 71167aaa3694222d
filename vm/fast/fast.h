/* The fast path, as the run loop sees it.
 *
 * It runs only the ordinary case of an instruction. A handler checks everything before it changes
 * anything, and at the first doubt hands the whole instruction to the plain path. */
#pragma once

#include "vm/fast/op.h"

enum {
    FAST_MOST_FUEL = 8192 /* instructions between looks at the interrupt flag */
};

/* A block is charged for after it has run, so the budget must cover a whole one. */
static inline bool fast_can_run(const Vm *vm)
{
    return vm->budget > BLOCK_MOST_INSTRUCTIONS && conditions_fit_fast_path(vm->psl);
}

/* Runs at most a few thousand instructions. It may leave VmCore.pending set. */
FastExit fast_run(Vm *vm);

/* The same, given the first op of the PC's block. */
FastExit fast_run_from(Vm *vm, const Op *op);

/* After a fault while VmCore.caller is set: puts back the state before the instruction. */
void fast_finish_fault(Vm *vm);
