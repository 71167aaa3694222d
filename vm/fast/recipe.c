/* Finds recipes, and holds the adapters that several families share. */
#include "vm/fast/recipe.h"

#include "vm/fast/cache.h"

static const Recipe *const recipe_tables[] = {
    move_recipes, arithmetic_recipes, logic_recipes, compare_recipes,  branch_recipes,
    call_recipes, field_recipes,      queue_recipes, floating_recipes,
};

static const Recipe **index_entry(Vm *vm, unsigned opcode)
{
    return &cache_of(vm)->recipes[opcode_index(opcode)];
}

static void build_index(Vm *vm)
{
    for (size_t i = 0; i < COUNT_OF(recipe_tables); i++)
        for (const Recipe *recipe = recipe_tables[i]; recipe->family; recipe++)
            if (!*index_entry(vm, recipe->opcode))
                *index_entry(vm, recipe->opcode) = recipe;
}

const Recipe *recipe_for(Vm *vm, Instruction *instruction)
{
    if (!*index_entry(vm, OP_MOVL))
        build_index(vm);
    const Recipe *recipe = *index_entry(vm, instruction->opcode);
    for (; recipe && recipe->opcode == instruction->opcode; recipe++)
        if (!recipe->adapt || recipe->adapt(instruction))
            return recipe;
    return NULL;
}

static bool insert(Instruction *instruction, unsigned position, Specifier specifier)
{
    for (unsigned i = instruction->count++; i > position; i--)
        instruction->specifiers[i] = instruction->specifiers[i - 1];
    instruction->specifiers[position] = specifier;
    return true;
}

bool implies_zero_first(Instruction *instruction)
{
    return insert(instruction, 0, specifier_constant(0));
}

bool implies_zero_second(Instruction *instruction)
{
    return insert(instruction, 1, specifier_constant(0));
}

bool implies_one_first(Instruction *instruction)
{
    return insert(instruction, 0, specifier_constant(1));
}

bool implies_ones_first(Instruction *instruction)
{
    return insert(instruction, 0, specifier_constant(UINT32_MAX));
}

bool implies_push(Instruction *instruction)
{
    const int size = sizeof(uint32_t);
    return insert(instruction, 1,
                  (Specifier){SPECIFIER_STEPPED, ACCESS_WRITE, size, VM_SP, .step = -size,
                              .value = (uint32_t)-size});
}

bool knows_target(Instruction *instruction)
{
    if (!specifier_is_fixed(&instruction->specifiers[0]))
        return false;
    instruction->target_pc = instruction->specifiers[0].value;
    instruction->count = 0;
    return true;
}
