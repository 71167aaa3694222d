/* Finds rules. */
#include "vm/native/rule.h"

static const Rule *const rule_tables[] = {
    move_rules,
    arithmetic_rules,
    shift_rules,
    branch_rules,
    branch_subroutine_rules,
    procedure_rules,
    field_rules,
    queue_rules,
    floating_rules,
    floating_arithmetic_rules,
    conversion_rules,
    string_move_rules,
    string_search_rules,
    packed_rules,
    packed_text_rules,
};

void rule_fill_index(RuleIndex index)
{
    for (size_t i = 0; i < COUNT_OF(rule_tables); i++)
        for (const Rule *rule = rule_tables[i]; rule->compile; rule++)
            if (!index[opcode_index(rule->opcode)])
                index[opcode_index(rule->opcode)] = rule;
}

const Rule *rule_for(const RuleIndex index, Instruction *instruction)
{
    const Rule *rule = index[opcode_index(instruction->opcode)];
    for (; rule && rule->opcode == instruction->opcode; rule++) {
        Instruction adapted = *instruction;
        if (!rule->adapt || rule->adapt(&adapted)) {
            *instruction = adapted;
            return rule;
        }
    }
    return NULL;
}

bool rule_add_operand(Instruction *instruction, OperandAccess access, unsigned base, int offset,
                      unsigned size, int step)
{
    instruction->specifiers[instruction->count++] =
        (Specifier){step ? SPECIFIER_STEPPED : SPECIFIER_DISPLACED,
                    access,
                    size,
                    base,
                    step,
                    .value = (uint32_t)offset};
    return true;
}

bool rule_add_push(Instruction *instruction, unsigned size)
{
    return rule_add_operand(instruction, ACCESS_WRITE, VM_SP, -(int)size, size, -(int)size);
}

bool rule_add_pop(Instruction *instruction, unsigned size)
{
    return rule_add_operand(instruction, ACCESS_READ, VM_SP, 0, size, (int)size);
}
