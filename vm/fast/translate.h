/* Guest code to threaded code. */
#pragma once

#include "vm/fast/op.h"

/* The first op of the block that starts here, which is translated if it is new. That may empty the
 * cache. It never fails: what cannot be translated becomes an op that leaves for the plain path. */
const Op *translate_block_at(Vm *vm, uint32_t pc);

/* A block for a PC that has none, but which a recent call has returned to. It only jumps to the ops
 * after that call. NULL if there is no such call. This too may empty the cache. */
const Op *translate_return_to(Vm *vm, uint32_t pc);

/* Ops for one instruction, which end by running `after` or, if it branches, `after_branch`. NULL
 * if it can go anywhere else, or is for the plain path. This too may empty the cache. */
const Op *translate_alone(Vm *vm, uint32_t pc, Handler *after, Handler *after_branch);

/* Declares that a translation relies on these bytes. False if it may not. */
bool translate_rely_on(Vm *vm, uint32_t address, uint32_t size);
