/* Branches, loops, CASE and jumps. A loop whose index overflows is for the plain path. */
#include "vm/native/conditions.h"
#include "vm/native/edges.h"
#include "vm/native/operands.h"

enum {
    WHEN_CLEAR = CODES_ALL + 1 /* with the codes that a branch tests, as its variant */
};

static void branch(Jit *jit)
{
    edge_follow(jit, jit->node->edges);
}

static void branch_on_codes(Jit *jit)
{
    edge_prepare_branch(jit);
    HostCondition condition = conditions_test(jit, rule_variant(jit) & CODES_ALL);
    edge_branch_if(jit, rule_variant(jit) & WHEN_CLEAR ? x86_opposite(condition) : condition);
}

static void branch_on_low_bit(Jit *jit)
{
    Place value = operand_at(jit, 0);
    if (value.kind != PLACE_REGISTER) {
        emit_move(jit, EDX, value);
        value = EDX;
    }
    edge_prepare_branch(jit);
    EMIT(TEST, place_sized(value, 1), NUMBER(1));
    edge_branch_if(jit, rule_variant(jit));
}

/* Adds a constant to the index, and branches as that compares with the limit. */
static void step_index(Jit *jit, Place limit, int step, HostCondition condition)
{
    unsigned position = last_position(jit);
    const Specifier *index_specifier = specifier_at(jit, position);
    bool is_other_register =
        limit.kind == PLACE_REGISTER && home_owner(jit, limit) != index_specifier->base;
    if (limit.kind != PLACE_CONSTANT && !is_other_register) {
        emit_zero_extend(jit, EDX, limit);
        limit = place_sized(RDX, limit.size);
    }
    Place index = operand_at(jit, position);
    EMIT(ADD, index, place_constant(step, index.size));
    Aside overflowed = aside_if(jit, IF_OVERFLOW);
    EMIT(SUB, index, place_constant(step, index.size));
    bail_if(jit, ALWAYS);
    aside_end(jit, &overflowed);
    conditions_of_logic(jit, index);
    edge_prepare_branch(jit);
    const Conditions *conditions = &jit->state.conditions;
    if (!conditions->is_in_flags || !place_is(limit, NUMBER(0)))
        emit_operation(jit, ZYDIS_MNEMONIC_CMP, conditions->left, limit);
    edge_branch_if(jit, condition);
}

static void count_down(Jit *jit)
{
    step_index(jit, NUMBER(0), -1, rule_variant(jit));
}

static void count_up(Jit *jit)
{
    step_index(jit, operand_at(jit, 0), 1, rule_variant(jit));
}

static bool knows_step(Instruction *instruction)
{
    return specifier_is_constant(&instruction->specifiers[1]);
}

static void add_constant_compare_branch(Jit *jit)
{
    int step = operand_at(jit, 1).value;
    step_index(jit, operand_at(jit, 0), step, step < 0 ? IF_NOT_LESS : IF_NOT_GREATER);
}

/* For a negative step, both sides of the comparison are complemented. */
static void add_compare_branch(Jit *jit)
{
    Place limit = temporary(0, 4), step = temporary(1, 4);
    emit_sign_extend(jit, EDX, operand_at(jit, 0));
    EMIT(MOV, limit, EDX);
    emit_sign_extend(jit, EDX, operand_at(jit, 1));
    EMIT(MOV, step, EDX);
    Place index = operand_at(jit, 2), sum = place_sized(RDX, index.size);
    EMIT(ADD, sum, index);
    bail_if(jit, IF_OVERFLOW);
    EMIT(MOV, index, sum);
    emit_sign_extend(jit, EDX, sum);
    conditions_of_value(jit, EDX);
    edge_prepare_branch(jit);
    EMIT(MOV, EAX, step);
    EMIT(SAR, EAX, NUMBER(31));
    EMIT(MOV, ECX, limit);
    EMIT(XOR, ECX, EAX);
    EMIT(XOR, EAX, EDX);
    EMIT(CMP, EAX, ECX);
    edge_branch_if(jit, IF_NOT_GREATER);
}

static void select_case(Jit *jit)
{
    Place selector = operand_at(jit, 0), choice = place_sized(RDX, selector.size);
    unsigned limit = specifier_at(jit, 2)->value;
    emit_zero_extend(jit, EDX, selector);
    if (specifier_at(jit, 1)->value) {
        EMIT(SUB, EDX, NUMBER(specifier_at(jit, 1)->value));
        emit_zero_extend(jit, EDX, choice);
    }
    conditions_of_comparison(jit, choice, NUMBER(limit));
    operands_step(jit);

    Place table = x86_add_address(&jit->assembly, edge_label(jit, jit->node->edges));
    for (unsigned i = 1; i <= limit; i++)
        x86_add_address(&jit->assembly, edge_label(jit, &jit->node->edges[i]));
    Label beyond = label_new(jit);
    EMIT(CMP, EDX, NUMBER(limit));
    jump_if(jit, IF_ABOVE, beyond);
    emit_address(jit, RCX, table);
    EMIT(JMP, place_indexed(HOST_CX, HOST_DX, sizeof(void *), 0, sizeof(void *)));
    label_bind(jit, beyond);
}

/* With a base or a limit that is not constant, or too many cases. */
static void select_any_case(Jit *jit)
{
    Place base = operand_held(jit, 1), limit = temporary(2, 4);
    uint32_t table = jit->node->instruction.next_pc;
    emit_zero_extend(jit, ECX, operand_at(jit, 2));
    EMIT(MOV, limit, ECX);
    emit_zero_extend(jit, EDX, operand_at(jit, 0));
    Place choice = place_sized(RDX, base.size);
    EMIT(SUB, choice, base);
    EMIT(CMP, EDX, limit);
    Aside beyond = aside_if(jit, IF_ABOVE);
    EMIT(MOV, ECX, limit);
    emit_address(jit, ECX, place_indexed(HOST_CX, HOST_CX, 1, 2, 1));
    jump_to(jit, beyond.resume);
    aside_end(jit, &beyond);
    Place entry = check_address(jit, place_indexed(HOST_DX, HOST_DX, 1, table, 1), 2, false);
    emit_sign_extend(jit, ECX, entry);
    label_bind(jit, beyond.resume);
    emit_address(jit, EAX, place_memory(HOST_CX, table, 1));
    conditions_of_comparison(jit, choice, limit);
    edge_jump(jit);
}

static void jump_to_address(Jit *jit)
{
    emit_address(jit, EAX, operand_address(jit, 0));
    edge_jump(jit);
}

/* clang-format off */
#define BRANCH_PAIR(when_set, when_clear, reads, codes) \
    {when_set, branch_on_codes, BRANCHES | (reads), codes}, \
    {when_clear, branch_on_codes, BRANCHES | (reads), (codes) | WHEN_CLEAR}
#define LOOP (BRANCHES | SETS_NZV | YIELDS)
#define ADD_COMPARE_BRANCH(opcode) \
    {opcode, add_constant_compare_branch, LOOP, 0, knows_step}, {opcode, add_compare_branch, LOOP}
#define CASE(opcode) \
    {opcode, select_case, HAS_CASES | SETS_ALL, 0, knows_cases}, \
    {opcode, select_any_case, ENDS | SETS_ALL | BAILS}

const Rule branch_rules[] = {
    BRANCH_PAIR(OP_BEQL,  OP_BNEQ,  READS_NZ,           VM_PSL_Z),
    BRANCH_PAIR(OP_BLSS,  OP_BGEQ,  READS_NZ,           VM_PSL_N),
    BRANCH_PAIR(OP_BLEQ,  OP_BGTR,  READS_NZ,           VM_PSL_N | VM_PSL_Z),
    BRANCH_PAIR(OP_BLSSU, OP_BGEQU, READS_C,            VM_PSL_C),
    BRANCH_PAIR(OP_BLEQU, OP_BGTRU, READS_C | READS_NZ, VM_PSL_C | VM_PSL_Z),
    BRANCH_PAIR(OP_BVS,   OP_BVC,   READS_V,            VM_PSL_V),
    {OP_BLBS,   branch_on_low_bit, BRANCHES, IF_NOT_EQUAL},
    {OP_BLBC,   branch_on_low_bit, BRANCHES, IF_EQUAL},
    {OP_SOBGTR, count_down,        LOOP,     IF_GREATER},
    {OP_SOBGEQ, count_down,        LOOP,     IF_NOT_LESS},
    {OP_AOBLSS, count_up,          LOOP,     IF_LESS},
    {OP_AOBLEQ, count_up,          LOOP,     IF_NOT_GREATER},
    ADD_COMPARE_BRANCH(OP_ACBB),
    ADD_COMPARE_BRANCH(OP_ACBW),
    ADD_COMPARE_BRANCH(OP_ACBL),
    CASE(OP_CASEB),
    CASE(OP_CASEW),
    CASE(OP_CASEL),
    {OP_BRB, branch,          BRANCHES | ENDS},
    {OP_BRW, branch,          BRANCHES | ENDS},
    {OP_JMP, branch,          BRANCHES | ENDS, 0, knows_target},
    {OP_JMP, jump_to_address, ENDS},
    {0},
};
/* clang-format on */
