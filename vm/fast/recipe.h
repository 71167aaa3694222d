/* Which handlers can run an instruction. Each file of handlers ends with its table of recipes. */
#pragma once

#include "vm/fast/decode.h"
#include "vm/fast/op.h"

typedef struct {
    Handler *handler;
    uint8_t fusion;
    uint8_t modes[OP_MOST_OPERANDS];
} Variant;

/* How the next instruction is reached. */
typedef enum {
    FLOW_ON,    /* by the next op, unless the instruction branches */
    FLOW_CALL,  /* by the next op, if the return is predicted */
    FLOW_CASES, /* the ops that follow are the jumps of a CASE table */
    FLOW_END,
} Flow;

typedef struct Recipe {
    uint16_t opcode;
    const Variant *family; /* ends with a null handler */
    /* Rewrites the operands into those that the family expects. If it returns false, having changed
     * nothing, the next recipe is tried, provided that is for the same opcode. */
    bool (*adapt)(Instruction *instruction);
    Flow flow;
} Recipe;

/* Each ends with a null family. */
extern const Recipe move_recipes[], arithmetic_recipes[], logic_recipes[], compare_recipes[],
    branch_recipes[], call_recipes[], field_recipes[], queue_recipes[], floating_recipes[];

/* For the ops that prepare operands. The first is by the logarithm of the operand's size. */
extern const Variant *const prepare_value_families[];
extern const Variant *const prepare_address_family;

/* Adapters that spell out an operand which the opcode implies. */
bool implies_zero_first(Instruction *instruction);
bool implies_zero_second(Instruction *instruction);
bool implies_one_first(Instruction *instruction);
bool implies_ones_first(Instruction *instruction);
bool implies_push(Instruction *instruction);

/* Adapters for an instruction whose destinations are fixed, and may be relied on. */
bool knows_target(Instruction *instruction);    /* makes the only operand the target_pc */
bool knows_procedure(Instruction *instruction); /* see call.c */
bool knows_cases(Instruction *instruction);     /* changes nothing */

/* The recipe for an instruction, which it has adapted; NULL if there is none. */
const Recipe *recipe_for(Vm *vm, Instruction *instruction);

/* For an instruction that has no recipe: fast_routine, or a shortcut for it. */
Handler *routine_handler(unsigned opcode);

typedef struct {
    Fusion fusion;
    Condition condition;
} FusedBranch;

/* FUSION_NONE unless this opcode is a branch that another instruction's handler can run. */
FusedBranch branch_for_fusion(unsigned opcode);
