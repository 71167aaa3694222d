/* The instructions of F, D and G arithmetic. */
#include "vm/native/edges.h"
#include "vm/native/instructions/floating_d.h"
#include "vm/native/instructions/floating_host.h"
#include "vm/native/operands.h"

static void compute(Jit *jit, FloatOperation operation, unsigned a, unsigned b)
{
    (operand_type_at(jit, a) == TYPE_D ? floating_d_compute : floating_host_compute)(jit, operation,
                                                                                     a, b);
}

static void store_result(Jit *jit)
{
    floating_store_in_order(jit, last_position(jit));
    if (operand_type_at(jit, 0) != TYPE_D)
        floating_set_shadow(jit, last_position(jit), XMM0);
}

static void calculate(Jit *jit)
{
    compute(jit, rule_variant(jit), 1, 0);
    store_result(jit);
}

/* For a negative step, the ranks of the limit and the index are complemented. */
static void add_compare_branch(Jit *jit)
{
    unsigned size = specifier_at(jit, 0)->size;
    Place limit = temporary(3, size), direction = temporary(4, size), index = temporary(5, size);
    Place rank = place_sized(RAX, size), value = place_sized(RDX, size);
    emit_move(jit, limit, floating_rank(jit, 0));
    floating_load_in_order(jit, 1, RDX);
    EMIT(SAR, value, NUMBER(8 * size - 1));
    EMIT(MOV, direction, value);
    compute(jit, FLOAT_ADD, 2, 1);
    EMIT(MOV, index, value);
    store_result(jit);
    edge_prepare_branch(jit);
    EMIT(MOV, rank, index);
    floating_make_rank(jit, rank);
    EMIT(XOR, rank, direction);
    EMIT(MOV, place_sized(RCX, size), limit);
    EMIT(XOR, place_sized(RCX, size), direction);
    EMIT(CMP, rank, place_sized(RCX, size));
    edge_branch_if(jit, IF_NOT_GREATER);
}

/* clang-format off */
const Rule floating_arithmetic_rules[] = {
    RULE_FDG(ADD, 2, calculate, SETS_ALL | BAILS, FLOAT_ADD),
    RULE_FDG(ADD, 3, calculate, SETS_ALL | BAILS, FLOAT_ADD),
    RULE_FDG(SUB, 2, calculate, SETS_ALL | BAILS, FLOAT_SUBTRACT),
    RULE_FDG(SUB, 3, calculate, SETS_ALL | BAILS, FLOAT_SUBTRACT),
    RULE_FDG(MUL, 2, calculate, SETS_ALL | BAILS, FLOAT_MULTIPLY),
    RULE_FDG(MUL, 3, calculate, SETS_ALL | BAILS, FLOAT_MULTIPLY),
    RULE_FDG(DIV, 2, calculate, SETS_ALL | BAILS, FLOAT_DIVIDE),
    RULE_FDG(DIV, 3, calculate, SETS_ALL | BAILS, FLOAT_DIVIDE),
    RULE_FDG(ACB, ,  add_compare_branch, SETS_NZV | BAILS | BRANCHES),
    {0},
};
/* clang-format on */
