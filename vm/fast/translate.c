/* Translates guest code into blocks of ops.
 *
 * For each instruction, decode.c reads the operand specifiers, recipe.c finds the family of
 * handlers, and lower.c chooses one for the operands' modes, after ops that prepare any operand
 * that fits none. An instruction with no recipe becomes a call of its plain routine. A block runs
 * on through calls and through branches that are not taken. It follows those that always are, so a
 * loop closed by BRB is unrolled. Three things hold of every block:
 *
 * - Each byte that it was made from has MARK_CODE, so a store into one forgets the block.
 * - It has at most BLOCK_MOST_INSTRUCTIONS, which is how far a run may pass the end of its fuel.
 * - Its last op never goes on to the next. */
#include "vm/fast/translate.h"

#include <assert.h>

#include "base/bytes.h"
#include "vm/fast/exits.h"
#include "vm/fast/lower.h"
#include "vm/frame.h"
#include "vm/marks.h"

/* A longer block ends at its next BRB or BRW, which is likely to be where a loop closes. */
enum {
    BLOCK_AMPLE_INSTRUCTIONS = BLOCK_MOST_INSTRUCTIONS / 2
};

bool translate_rely_on(Vm *vm, uint32_t address, uint32_t size)
{
    return vm_readable(vm, address, size) &&
           !(marks_in(vm, address, size) & (MARK_VARIABLE | MARK_UNSTABLE)) &&
           marks_add(vm, address, size, MARK_CODE);
}

static bool rely_on_instruction(const Instruction *instruction)
{
    return translate_rely_on(instruction->vm, instruction->pc,
                             instruction->next_pc - instruction->pc);
}

static void advance(Emitter *emitter, uint32_t pc)
{
    assert(emitter->count < BLOCK_MOST_INSTRUCTIONS);
    assert(marks_in(emitter->vm, emitter->pc, 1) & MARK_CODE);
    emitter->count++;
    emitter->completed++;
    emitter->pc = emitter->next_pc = pc;
    emitter->first = emitter->next;
}

static void aim(const Emitter *emitter, Op *op, uint32_t target_pc)
{
    op->target_pc = target_pc;
    op->cost = COST_UNLINKED + emitter->completed;
}

static void emit_cases(Emitter *emitter, uint32_t table, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        int16_t displacement = bytes_load16(vm_host_address(emitter->vm, table + 2 * i));
        aim(emitter, emit_op(emitter, fast_jump), table + displacement);
    }
    aim(emitter, emit_op(emitter, fast_jump), table + 2 * count);
}

/* Each of these returns whether the block goes on. */

static bool end_with(Emitter *emitter, Handler *handler)
{
    aim(emitter, emit_op(emitter, handler), emitter->pc);
    return false;
}

static bool translate_gate(Emitter *emitter, unsigned number)
{
    if (!translate_rely_on(emitter->vm, emitter->pc, VM_GATE_SIZE))
        return end_with(emitter, fast_unstable);
    emitter->next_pc = emitter->pc + VM_GATE_SIZE;
    emit_op(emitter, fast_gate)->operands[0].value = number;
    advance(emitter, emitter->next_pc);
    return true;
}

static bool follow(Emitter *emitter, uint32_t pc)
{
    advance(emitter, pc);
    return (emitter->count < BLOCK_AMPLE_INSTRUCTIONS && !emitter->is_alone) ||
           end_with(emitter, fast_jump);
}

static bool translate_by_routine(Emitter *emitter, const Instruction *instruction)
{
    if (instruction->count < opcode_by_code(instruction->opcode)->operand_count) /* it branches */
        return end_with(emitter, fast_bail);
    lower_for_routine(emitter, instruction);
    advance(emitter, instruction->next_pc);
    return true;
}

static FusedBranch branch_at(Vm *vm, uint32_t pc, Instruction *branch)
{
    const uint8_t *opcode = vm_readable(vm, pc, 1);
    FusedBranch fused = opcode ? branch_for_fusion(*opcode) : (FusedBranch){FUSION_NONE};
    if (fused.fusion && !vm_has_breakpoint(vm, pc) && decode_instruction(vm, pc, branch) &&
        rely_on_instruction(branch))
        return fused;
    return (FusedBranch){FUSION_NONE};
}

static bool translate_by_recipe(Emitter *emitter, const Instruction *original)
{
    Instruction instruction = *original, branch;
    const Recipe *recipe = recipe_for(emitter->vm, &instruction);
    if (!recipe)
        return translate_by_routine(emitter, original);
    FusedBranch fused = {FUSION_NONE};
    if (emitter->is_alone && recipe->flow != FLOW_ON)
        return false;
    if (recipe->flow == FLOW_ON && !emitter->is_alone)
        fused = branch_at(emitter->vm, instruction.next_pc, &branch);
    const Variant *variant = lower_instruction(emitter, &instruction, recipe->family, fused.fusion);
    if (!variant)
        return recipe->flow == FLOW_ON ? translate_by_routine(emitter, original)
                                       : end_with(emitter, fast_bail);

    Op *op = emitter->next - 1;
    advance(emitter, instruction.next_pc);
    if (fused.fusion && variant->fusion == fused.fusion) {
        op->condition = fused.condition;
        instruction.target_pc = branch.target_pc;
        advance(emitter, branch.next_pc);
    }
    aim(emitter, op, instruction.target_pc);
    if (recipe->flow == FLOW_CALL)
        emitter->completed = 0;
    if (recipe->flow == FLOW_CASES)
        emit_cases(emitter, instruction.next_pc, instruction.specifiers[2].value + 1);
    return recipe->flow != FLOW_END && recipe->flow != FLOW_CASES;
}

/* HALT faults and REI loads the PSL. A zeroed variable after the code decodes as HALT, and must not
 * be marked as code. */
static bool is_for_plain_path(unsigned opcode)
{
    return opcode == OP_HALT || opcode == OP_REI;
}

static bool translate_instruction(Emitter *emitter)
{
    Vm *vm = emitter->vm;
    if (emitter->count + 2 > BLOCK_MOST_INSTRUCTIONS) /* room for a fused branch too */
        return end_with(emitter, fast_jump);
    if (vm_has_breakpoint(vm, emitter->pc))
        return end_with(emitter, fast_bail);
    unsigned gate;
    if (vm_gate_at(vm, emitter->pc, &gate))
        return translate_gate(emitter, gate);

    Instruction instruction;
    if (!decode_instruction(vm, emitter->pc, &instruction) || is_for_plain_path(instruction.opcode))
        return end_with(emitter, fast_bail);
    if (!rely_on_instruction(&instruction))
        return end_with(emitter, fast_unstable);
    if (instruction.opcode == OP_BRB || instruction.opcode == OP_BRW)
        return follow(emitter, instruction.target_pc);
    if (instruction.opcode == OP_JMP && specifier_is_fixed(&instruction.specifiers[0]))
        return follow(emitter, instruction.specifiers[0].value);
    if (instruction.opcode == OP_NOP)
        return follow(emitter, instruction.next_pc);
    emitter->next_pc = instruction.next_pc;
    return translate_by_recipe(emitter, &instruction);
}

const Op *translate_block_at(Vm *vm, uint32_t pc)
{
    const Op *known = cache_find(vm, pc);
    if (known)
        return known;
    Block *block = cache_begin_block(vm, pc);
    Emitter emitter = {vm, block->ops, block->ops, pc, pc};
    while (translate_instruction(&emitter))
        ;
    assert(emitter.next > block->ops);
    cache_end_block(vm, block, emitter.next);
    return block->ops;
}

/* A call is recorded by where its return address or its frame was, which is just below the SP. */
static const Op *recent_call(Vm *vm, uint32_t next_pc)
{
    for (unsigned depth = 0; depth < 2 * FRAME_LARGEST; depth += sizeof(uint32_t)) {
        const Op *call = *cache_call_at(vm, vm->registers[VM_SP] - depth);
        if (call && call->next_pc == next_pc)
            return call;
    }
    return NULL;
}

const Op *translate_return_to(Vm *vm, uint32_t pc)
{
    Block *block = cache_begin_block(vm, pc);
    const Op *call = recent_call(vm, pc);
    if (!call)
        return NULL;
    block->ops[0] = (Op){fast_jump, .target = call + 1, .target_pc = pc, .next_pc = pc};
    cache_end_block(vm, block, block->ops + 1);
    return block->ops;
}

const Op *translate_alone(Vm *vm, uint32_t pc, Handler *after, Handler *after_branch)
{
    Block *block = cache_begin_block(vm, pc);
    Emitter emitter = {vm, block->ops, block->ops, pc, pc, .is_alone = true};
    if (!translate_instruction(&emitter))
        return NULL;
    Op *last = emitter.next - 1;
    emit_op(&emitter, after);
    last->target = emit_op(&emitter, after_branch);
    last->cost = 1;
    cache_end_hidden_block(vm, block, emitter.next);
    return block->ops;
}
