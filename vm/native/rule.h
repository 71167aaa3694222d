/* Which instructions become native code, and what the analysis must know of each.
 * Each file of instructions/ ends with its table of rules. */
#pragma once

#include "vm/fast/recipe.h"

typedef struct Jit Jit;

/* Condition codes as a mask. N and Z always go together. */
enum {
    CODES_ORDER = VM_PSL_N | VM_PSL_Z,
    CODES_ALL = VM_PSL_CONDITIONS,
};

typedef enum {
    SETS_NZV = CODES_ORDER | VM_PSL_V,
    SETS_ALL = CODES_ALL,
    READS_SHIFT = 4,
    READS_NZ = CODES_ORDER << READS_SHIFT,
    READS_V = VM_PSL_V << READS_SHIFT,
    READS_C = VM_PSL_C << READS_SHIFT,

    BAILS = 1 << 8,      /* may leave the instruction to the plain path, whatever its operands */
    CLOBBERS = 1 << 9,   /* changes registers that are not its operands, other than the SP */
    BRANCHES = 1 << 10,  /* may go to Instruction.target_pc */
    HAS_CASES = 1 << 11, /* may go where the table after it says */
    CALLS = 1 << 12,     /* the next instruction is reached by a return */
    ENDS = 1 << 13,      /* the next instruction is not reached */
    /* May leave the instruction to the plain path, which will not fault. So nothing sees the
     * condition codes that it is about to set. */
    YIELDS = 1 << 14,
} Trait;

typedef struct {
    uint16_t opcode;
    void (*compile)(Jit *jit);
    unsigned traits;
    int variant; /* for `compile` */
    /* Rewrites the operands into those that `compile` expects. If it returns false, the next rule
     * is tried, provided that is for the same opcode. */
    bool (*adapt)(Instruction *instruction);
} Rule;

/* One rule for each size of an integer instruction, or each type of a floating one. */
/* clang-format off */
#define RULE_BWL(stem, suffix, ...) \
    {OP_##stem##B##suffix, __VA_ARGS__}, {OP_##stem##W##suffix, __VA_ARGS__}, \
    {OP_##stem##L##suffix, __VA_ARGS__}
#define RULE_FDG(stem, suffix, ...) \
    {OP_##stem##F##suffix, __VA_ARGS__}, {OP_##stem##D##suffix, __VA_ARGS__}, \
    {OP_##stem##G##suffix, __VA_ARGS__}
/* clang-format on */

/* Each ends with a null `compile`. */
extern const Rule move_rules[], arithmetic_rules[], shift_rules[], branch_rules[],
    branch_subroutine_rules[], procedure_rules[], field_rules[], queue_rules[], floating_rules[],
    floating_arithmetic_rules[], conversion_rules[], string_move_rules[], string_search_rules[],
    packed_rules[], packed_text_rules[];

/* For an instruction that has no rule, and is run by threaded code. */
extern const Rule call_out_rule, branching_call_out_rule;

/* For a BSB or JSB whose subroutine is compiled into it, and for that subroutine's RSB. */
extern const Rule joined_call_rule, joined_return_rule;

/* The first rule for each opcode, by opcode_index. */
typedef const Rule *RuleIndex[OPCODE_INDEX_COUNT];

void rule_fill_index(RuleIndex index);

/* The rule for an instruction, which it has adapted; NULL if there is none. */
const Rule *rule_for(const RuleIndex index, Instruction *instruction);

/* For adapters: spells out memory that the instruction reaches through a register, as one more
 * operand. The register then changes by `step`. */
bool rule_add_operand(Instruction *instruction, OperandAccess access, unsigned base, int offset,
                      unsigned size, int step);

/* The same for memory that it pushes onto the stack, or pops. */
bool rule_add_push(Instruction *instruction, unsigned size);
bool rule_add_pop(Instruction *instruction, unsigned size);
