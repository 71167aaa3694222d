/* Branches to subroutines, and returns from them. */
#include "vm/native/edges.h"
#include "vm/native/operands.h"

static bool pushes_pc(Instruction *instruction)
{
    return rule_add_push(instruction, sizeof(uint32_t));
}

static bool knows_subroutine(Instruction *instruction)
{
    return knows_target(instruction) && pushes_pc(instruction);
}

static bool pops_pc(Instruction *instruction)
{
    return rule_add_pop(instruction, sizeof(uint32_t));
}

static void call_subroutine(Jit *jit)
{
    bool is_known = node_has(jit->node, BRANCHES);
    if (!is_known)
        emit_address(jit, EDX, operand_address(jit, 0));
    EMIT(MOV, operand_at(jit, last_position(jit)), NUMBER(jit->node->instruction.next_pc));
    if (!is_known)
        EMIT(MOV, EAX, EDX);
    edge_call(jit);
}

static void return_from_subroutine(Jit *jit)
{
    EMIT(MOV, EAX, operand_at(jit, 0));
    edge_return(jit);
}

static void call_joined_subroutine(Jit *jit)
{
    EMIT(MOV, operand_at(jit, last_position(jit)), NUMBER(jit->node->instruction.next_pc));
    operands_step(jit);
    edge_follow(jit, jit->node->edges);
}

/* The subroutine may have changed its return address. */
static void return_from_joined_subroutine(Jit *jit)
{
    EMIT(MOV, EAX, operand_at(jit, 0));
    operands_step(jit);
    EMIT(CMP, EAX, NUMBER(jit->node->edges->pc));
    Aside elsewhere = aside_if(jit, IF_NOT_EQUAL);
    edge_jump(jit);
    aside_end(jit, &elsewhere);
    edge_follow(jit, jit->node->edges);
}

const Rule joined_call_rule = {0, call_joined_subroutine, BRANCHES | ENDS};
const Rule joined_return_rule = {0, return_from_joined_subroutine,
                                 BRANCHES | ENDS | READS_NZ | READS_V | READS_C};

/* clang-format off */
const Rule branch_subroutine_rules[] = {
    {OP_BSBB,  call_subroutine,        CALLS | BRANCHES, 0,     pushes_pc},
    {OP_BSBW,  call_subroutine,        CALLS | BRANCHES, 0,     pushes_pc},
    {OP_JSB,   call_subroutine,        CALLS | BRANCHES, 0,     knows_subroutine},
    {OP_JSB,   call_subroutine,        CALLS,            0,     pushes_pc},
    {OP_RSB,   return_from_subroutine, ENDS,             0,     pops_pc},
    {0},
};
/* clang-format on */
