/* Conditional branches, loops, CASE and jumps. The translator itself deals with BRB and BRW. */
#include "vm/fast/handler.h"
#include "vm/fast/translate.h"

#define HALF ((uint32_t)1 << 31) /* of the longwords are negative, from this one on */

FusedBranch branch_for_fusion(unsigned opcode)
{
    static const FusedBranch branches[] = {
        [OP_BEQL] = {FUSION_SIGNED, {0, 1}},
        [OP_BNEQ] = {FUSION_SIGNED, {1, UINT32_MAX}},
        [OP_BLSS] = {FUSION_SIGNED, {HALF, HALF}},
        [OP_BLEQ] = {FUSION_SIGNED, {HALF, HALF + 1}},
        [OP_BGEQ] = {FUSION_SIGNED, {0, HALF}},
        [OP_BGTR] = {FUSION_SIGNED, {1, HALF - 1}},
        [OP_BLSSU] = {FUSION_UNSIGNED, {HALF, HALF}},
        [OP_BLEQU] = {FUSION_UNSIGNED, {HALF, HALF + 1}},
        [OP_BGEQU] = {FUSION_UNSIGNED, {0, HALF}},
        [OP_BGTRU] = {FUSION_UNSIGNED, {1, HALF - 1}},
    };
    return opcode < COUNT_OF(branches) ? branches[opcode] : (FusedBranch){FUSION_NONE};
}

SPECIALISED Outcome branch_if(bool condition)
{
    return condition ? BRANCH : NEXT;
}

SPECIALISED Outcome loop_if(bool condition)
{
    return __builtin_expect_with_probability(condition, true, 0.95) ? LOOP : NEXT;
}

/* Branches if any of these condition codes is set, or else if none is. */
SPECIALISED Outcome branch_on(Cpu *cpu, unsigned codes, bool when_set)
{
    int32_t value = (int32_t)cpu->result;
    bool is_set = (codes & VM_PSL_N && value < 0) || (codes & VM_PSL_Z && value == 0) ||
                  (codes & VM_PSL_V && result_overflows(cpu->result)) ||
                  (codes & VM_PSL_C && cpu_carry(cpu));
    return branch_if(is_set == when_set);
}

SPECIALISED Outcome branch_on_low_bit(Cpu *cpu, bool when_set)
{
    uint64_t value;
    return cpu_read(cpu, 0, LONG, &value) ? branch_if((value & 1) == when_set) : BAIL;
}

/* Adds to a loop's index, and leaves it in the result. One that overflows is for the plain path. */
SPECIALISED bool advance_index(Cpu *cpu, unsigned position, unsigned size, int32_t step)
{
    uint8_t *where;
    if (!cpu_locate(cpu, position, size, &where))
        return false;
    int32_t index = sign_extend(cpu_load(cpu, position, size, where), size);
    if (UNLIKELY(__builtin_add_overflow(index, step, &index) || index != sign_extend(index, size)))
        return false;
    cpu_store(cpu, position, size, where, index);
    cpu_set_result(cpu, index);
    return true;
}

SPECIALISED Outcome count_down(Cpu *cpu, int least)
{
    return advance_index(cpu, 0, LONG, -1) ? loop_if((int32_t)cpu->result >= least) : BAIL;
}

SPECIALISED Outcome count_up(Cpu *cpu, bool includes_limit)
{
    uint64_t limit;
    if (!cpu_read(cpu, 0, LONG, &limit) || !advance_index(cpu, 1, LONG, 1))
        return BAIL;
    int32_t index = cpu->result;
    return loop_if(includes_limit ? index <= (int32_t)limit : index < (int32_t)limit);
}

SPECIALISED Outcome add_compare_branch(Cpu *cpu, unsigned size)
{
    int64_t limit = sign_extend(cpu_value(cpu, 0, size), size);
    int64_t step = sign_extend(cpu_value(cpu, 1, size), size);
    if (!advance_index(cpu, 2, size, step))
        return BAIL;
    return loop_if(step >= 0 ? cpu->result <= limit : cpu->result >= limit);
}

bool knows_cases(Instruction *instruction)
{
    const Specifier *limit = &instruction->specifiers[2];
    return instruction->specifiers[1].kind == SPECIFIER_CONSTANT &&
           limit->kind == SPECIFIER_CONSTANT && limit->value < BLOCK_MOST_CASES &&
           translate_rely_on(instruction->vm, instruction->next_pc, WORD * (limit->value + 1));
}

/* A jump for each case follows the op, and then one for any other selector. */
SPECIALISED Outcome select_known_case(Cpu *cpu, unsigned size)
{
    uint64_t selector;
    if (!cpu_read(cpu, 0, size, &selector))
        return BAIL;
    uint32_t choice = zero_extend(selector - cpu_immediate(cpu, 1), size),
             limit = cpu_immediate(cpu, 2);
    cpu_compare(cpu, choice, limit, size);
    cpu->branch += 1 + (choice <= limit ? choice : limit + 1);
    return BRANCH;
}

SPECIALISED Outcome select_case(Cpu *cpu, unsigned size)
{
    uint64_t selector;
    if (!cpu_read(cpu, 0, size, &selector))
        return BAIL;
    uint32_t choice = zero_extend(selector - cpu_value(cpu, 1, size), size);
    uint32_t limit = cpu_value(cpu, 2, size);
    uint32_t table = cpu->op->next_pc, entry = table + WORD * choice;
    if (choice <= limit && !can_read(cpu->vm, entry, WORD))
        return BAIL;
    cpu_compare(cpu, choice, limit, size);
    if (choice > limit)
        return cpu_jump(cpu, table + WORD * (limit + 1));
    return cpu_jump(cpu, table + (int16_t)bytes_load16(vm_host_address(cpu->vm, entry)));
}

SPECIALISED Outcome jump(Cpu *cpu)
{
    return cpu_jump(cpu, cpu_address(cpu, 0));
}

/* clang-format off */
#define ANY_ONE(...) ANY(ALONE1, __VA_ARGS__)
#define INDEXES(...) ALONE1(D, __VA_ARGS__) ALONE1(B, __VA_ARGS__)
#define LIMITS(...) RARE_TWO(__VA_ARGS__) ALONE2(I, D, __VA_ARGS__) ALONE2(B, D, __VA_ARGS__)
#define STEPS(...) RARE_THREE(__VA_ARGS__) ALONE3(I, I, D, __VA_ARGS__) ALONE3(D, I, D, __VA_ARGS__)
#define KNOWN_CASES(...) ANY(ALONE3, I, I, __VA_ARGS__)
#define SELECTORS(...) ALONE3(D, D, D, __VA_ARGS__)

FAMILY(beql,   NO_OPERANDS, branch_on, VM_PSL_Z, true)
FAMILY(bneq,   NO_OPERANDS, branch_on, VM_PSL_Z, false)
FAMILY(blss,   NO_OPERANDS, branch_on, VM_PSL_N, true)
FAMILY(bgeq,   NO_OPERANDS, branch_on, VM_PSL_N, false)
FAMILY(bleq,   NO_OPERANDS, branch_on, VM_PSL_N | VM_PSL_Z, true)
FAMILY(bgtr,   NO_OPERANDS, branch_on, VM_PSL_N | VM_PSL_Z, false)
FAMILY(blssu,  NO_OPERANDS, branch_on, VM_PSL_C, true)
FAMILY(bgequ,  NO_OPERANDS, branch_on, VM_PSL_C, false)
FAMILY(blequ,  NO_OPERANDS, branch_on, VM_PSL_C | VM_PSL_Z, true)
FAMILY(bgtru,  NO_OPERANDS, branch_on, VM_PSL_C | VM_PSL_Z, false)
FAMILY(bvs,    NO_OPERANDS, branch_on, VM_PSL_V, true)
FAMILY(bvc,    NO_OPERANDS, branch_on, VM_PSL_V, false)
FAMILY(blbs,   ANY_ONE,     branch_on_low_bit, true)
FAMILY(blbc,   ANY_ONE,     branch_on_low_bit, false)
FAMILY(sobgeq, INDEXES,     count_down, 0)
FAMILY(sobgtr, INDEXES,     count_down, 1)
FAMILY(aobleq, LIMITS,      count_up, true)
FAMILY(aoblss, LIMITS,      count_up, false)
FAMILY(acbb,   RARE_THREE,  add_compare_branch, BYTE)
FAMILY(acbw,   RARE_THREE,  add_compare_branch, WORD)
FAMILY(acbl,   STEPS,       add_compare_branch, LONG)
FAMILY(caseb,  SELECTORS,   select_case, BYTE)
FAMILY(casew,  SELECTORS,   select_case, WORD)
FAMILY(casel,  SELECTORS,   select_case, LONG)
FAMILY(jmp,    ANY_ONE,     jump)

FAMILY(caseb_known, KNOWN_CASES, select_known_case, BYTE)
FAMILY(casew_known, KNOWN_CASES, select_known_case, WORD)
FAMILY(casel_known, KNOWN_CASES, select_known_case, LONG)

const Recipe branch_recipes[] = {
    {OP_BEQL, beql},     {OP_BNEQ, bneq},     {OP_BVS, bvs},       {OP_BVC, bvc},
    {OP_BLSS, blss},     {OP_BGEQ, bgeq},     {OP_BLEQ, bleq},     {OP_BGTR, bgtr},
    {OP_BLSSU, blssu},   {OP_BGEQU, bgequ},   {OP_BLEQU, blequ},   {OP_BGTRU, bgtru},
    {OP_SOBGEQ, sobgeq}, {OP_SOBGTR, sobgtr}, {OP_AOBLEQ, aobleq}, {OP_AOBLSS, aoblss},
    {OP_BLBS, blbs},     {OP_BLBC, blbc},
    {OP_ACBB, acbb},     {OP_ACBW, acbw},     {OP_ACBL, acbl},
    {OP_CASEB, caseb_known, knows_cases, FLOW_CASES}, {OP_CASEB, caseb, .flow = FLOW_END},
    {OP_CASEW, casew_known, knows_cases, FLOW_CASES}, {OP_CASEW, casew, .flow = FLOW_END},
    {OP_CASEL, casel_known, knows_cases, FLOW_CASES}, {OP_CASEL, casel, .flow = FLOW_END},
    {OP_JMP, jmp, .flow = FLOW_END},
    {0},
};
/* clang-format on */
