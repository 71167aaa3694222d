/* Turns one instruction's operands into ops. */
#pragma once

#include "vm/fast/recipe.h"

typedef struct {
    Vm *vm;
    Op *next;             /* where the next op goes */
    Op *first;            /* of the current instruction */
    uint32_t pc, next_pc; /* likewise */
    unsigned count;       /* instructions before it in the block */
    unsigned completed;   /* those of them since the last call, which charges for the rest */
    bool is_alone;        /* the block is to hold this instruction only */
} Emitter;

Op *emit_op(Emitter *emitter, Handler *handler);

/* Emits the variant that needs the fewest ops to prepare its operands, after those ops. Gives that
 * variant, or NULL, with nothing emitted, if there is none. */
const Variant *lower_instruction(Emitter *emitter, const Instruction *instruction,
                                 const Variant *family, Fusion fusion);

/* Emits a call of the plain path's routine, after the ops that fill in its operands. */
void lower_for_routine(Emitter *emitter, const Instruction *instruction);
