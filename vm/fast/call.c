/* Procedures, subroutines, and registers saved on the stack. */
#include "vm/fast/handler.h"
#include "vm/fast/translate.h"
#include "vm/frame.h"

/* The bytes that a mask's registers take. Not every host has a POPCNT instruction. */
SPECIALISED unsigned saved_size(uint32_t mask)
{
    static const uint8_t counts[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    return LONG * (counts[mask & 0xF] + counts[mask >> 4 & 0xF] + counts[mask >> 8 & 0xF] +
                   counts[mask >> 12 & 0xF]);
}

SPECIALISED uint8_t *copy_range(Vm *vm, uint8_t *stack, uint32_t mask, unsigned first, unsigned end,
                                bool is_saving)
{
#pragma GCC unroll 12
    for (unsigned number = first; number < end; number++) {
        if (LIKELY(mask & 1u << number)) {
            if (is_saving)
                bytes_store32(stack, vm->registers[number]);
            else
                vm->registers[number] = bytes_load32(stack);
            stack += LONG;
        } else if (mask < 1u << number) {
            break;
        }
    }
    return stack;
}

/* Copies the registers of a mask to or from the stack, and gives the end of them there. Unrolled,
 * each costs the host a test and two moves. Most masks start at R2. */
SPECIALISED uint8_t *copy_registers(Vm *vm, uint8_t *stack, uint32_t mask, bool is_saving)
{
    if (UNLIKELY(mask & (1 << 0 | 1 << 1)))
        stack = copy_range(vm, stack, mask, 0, 2, is_saving);
    return copy_range(vm, stack, mask, 2, VM_SP, is_saving);
}

SPECIALISED Outcome return_to(Cpu *cpu, uint32_t stack_address, uint32_t pc)
{
    cpu->jump_pc = pc;
    cpu->jump_op = cache_find_return(cpu->vm, stack_address, pc);
    return JUMP;
}

/* The first operand is the count of arguments for CALLS, and their address for CALLG. */
SPECIALISED bool push_frame(Cpu *cpu, bool is_calls, uint32_t mask, uint32_t registers_size)
{
    Vm *vm = cpu->vm;
    uint32_t sp = vm->registers[VM_SP], status = sp << STATUS_ALIGNMENT_SHIFT;
    uint32_t fp = sp / LONG * LONG - (is_calls ? LONG : 0) - registers_size - FRAME_SIZE;
    if (!can_write_freely(vm, fp, sp - fp))
        return false;

    uint8_t *frame = vm_host_address(vm, fp);
    uint32_t arguments = cpu_value(cpu, 0, LONG);
    if (is_calls) {
        store_long(vm, sp - LONG, arguments);
        arguments = sp - LONG;
        status |= STATUS_IS_CALLS;
    }
    bytes_store32(frame + FRAME_AP, vm->registers[VM_AP]);
    vm->registers[VM_AP] = arguments;
    if (UNLIKELY(vm->psl & PSW_ENABLES || mask & (ENTRY_IV | ENTRY_DV))) {
        status |= vm->psl & PSW_ENABLES;
        vm->psl = (vm->psl & ~PSW_ENABLES) | (mask & ENTRY_IV ? VM_PSL_IV : 0) |
                  (mask & ENTRY_DV ? VM_PSL_DV : 0);
        mask &= ENTRY_REGISTERS;
    }
    bytes_store32(frame + FRAME_HANDLER, 0);
    bytes_store32(frame + FRAME_STATUS, status | mask << STATUS_MASK_SHIFT);
    bytes_store32(frame + FRAME_FP, vm->registers[VM_FP]);
    bytes_store32(frame + FRAME_PC, cpu->op->next_pc);
    vm->registers[VM_FP] = vm->registers[VM_SP] = fp;
    *cache_call_at(vm, fp) = cpu->op;
    copy_registers(vm, frame + FRAME_SIZE, mask, true);
    cpu_set_result(cpu, 1);
    cpu_set_carry(cpu, false);
    return true;
}

/* Replaces a fixed address with the entry mask found there, and the size of its registers. */
bool knows_procedure(Instruction *instruction)
{
    Specifier *procedure = &instruction->specifiers[1];
    uint32_t entry = procedure->value;
    const uint8_t *mask = vm_readable(instruction->vm, entry, WORD);
    if (!specifier_is_fixed(procedure) || !mask || bytes_load16(mask) & ENTRY_RESERVED ||
        !translate_rely_on(instruction->vm, entry, WORD))
        return false;
    *procedure = specifier_constant(bytes_load16(mask));
    instruction->specifiers[instruction->count++] =
        specifier_constant(saved_size(bytes_load16(mask) & ENTRY_REGISTERS));
    instruction->target_pc = entry + WORD;
    return true;
}

SPECIALISED Outcome call_known(Cpu *cpu, bool is_calls)
{
    return push_frame(cpu, is_calls, cpu_immediate(cpu, 1), cpu_immediate(cpu, 2)) ? BRANCH : BAIL;
}

SPECIALISED Outcome call(Cpu *cpu, bool is_calls)
{
    uint32_t entry = cpu_address(cpu, 1);
    if (!can_read(cpu->vm, entry, WORD))
        return BAIL;
    uint32_t mask = bytes_load16(vm_host_address(cpu->vm, entry));
    if (mask & ENTRY_RESERVED ||
        !push_frame(cpu, is_calls, mask, saved_size(mask & ENTRY_REGISTERS)))
        return BAIL;
    return cpu_jump(cpu, entry + WORD);
}

SPECIALISED Outcome return_from_procedure(Cpu *cpu)
{
    Vm *vm = cpu->vm;
    uint32_t fp = vm->registers[VM_FP];
    uint8_t *frame = vm_host_address(vm, fp);
    if (!can_read(vm, fp, FRAME_LARGEST))
        return BAIL;
    uint32_t status = bytes_load32(frame + FRAME_STATUS);
    if (UNLIKELY((uint16_t)status & ~PSW_ENABLES))
        return BAIL;

    vm->registers[VM_AP] = bytes_load32(frame + FRAME_AP);
    vm->registers[VM_FP] = bytes_load32(frame + FRAME_FP);
    if (UNLIKELY((vm->psl | status) & PSW_ENABLES))
        vm->psl = (vm->psl & ~PSW_ENABLES) | (status & PSW_ENABLES);
    uint8_t *rest = copy_registers(vm, frame + FRAME_SIZE,
                                   status >> STATUS_MASK_SHIFT & ENTRY_REGISTERS, false);
    if (UNLIKELY(status >> STATUS_ALIGNMENT_SHIFT))
        rest += status >> STATUS_ALIGNMENT_SHIFT;
    if (LIKELY(status & STATUS_IS_CALLS))
        rest += LONG + LONG * longwords_load(rest, BYTE);
    vm->registers[VM_SP] = rest - vm_host_address(vm, 0);
    cpu_set_result(cpu, 1);
    cpu_set_carry(cpu, false);
    return return_to(cpu, fp, bytes_load32(frame + FRAME_PC));
}

SPECIALISED bool push_return_address(Cpu *cpu)
{
    uint32_t sp = cpu->vm->registers[VM_SP] - LONG;
    if (!can_write(cpu->vm, sp, LONG))
        return false;
    store_long(cpu->vm, sp, cpu->op->next_pc);
    *cache_call_at(cpu->vm, sp) = cpu->op;
    cpu->vm->registers[VM_SP] = sp;
    return true;
}

SPECIALISED Outcome branch_to_subroutine(Cpu *cpu)
{
    return push_return_address(cpu) ? BRANCH : BAIL;
}

SPECIALISED Outcome jump_to_subroutine(Cpu *cpu)
{
    uint32_t pc = cpu_address(cpu, 0);
    return push_return_address(cpu) ? cpu_jump(cpu, pc) : BAIL;
}

SPECIALISED Outcome return_from_subroutine(Cpu *cpu)
{
    uint32_t sp = cpu->vm->registers[VM_SP];
    if (!can_read(cpu->vm, sp, LONG))
        return BAIL;
    cpu->vm->registers[VM_SP] = sp + LONG;
    return return_to(cpu, sp, load_long(cpu->vm, sp));
}

/* Adds the size of the registers, after a constant mask that leaves out the SP. */
static bool knows_registers(Instruction *instruction)
{
    const Specifier *mask = &instruction->specifiers[0];
    if (mask->kind != SPECIFIER_CONSTANT || !mask->value || mask->value & ~MASK_BELOW_SP)
        return false;
    instruction->specifiers[instruction->count++] = specifier_constant(saved_size(mask->value));
    return true;
}

SPECIALISED Outcome push_registers(Cpu *cpu)
{
    uint32_t size = cpu_immediate(cpu, 1), sp = cpu->vm->registers[VM_SP] - size;
    if (!can_write_freely(cpu->vm, sp, size))
        return BAIL;
    cpu->vm->registers[VM_SP] = sp;
    copy_registers(cpu->vm, vm_host_address(cpu->vm, sp), cpu_immediate(cpu, 0), true);
    return NEXT;
}

SPECIALISED Outcome pop_registers(Cpu *cpu)
{
    uint32_t size = cpu_immediate(cpu, 1), sp = cpu->vm->registers[VM_SP];
    if (!can_read(cpu->vm, sp, size))
        return BAIL;
    cpu->vm->registers[VM_SP] = sp + size;
    copy_registers(cpu->vm, vm_host_address(cpu->vm, sp), cpu_immediate(cpu, 0), false);
    return NEXT;
}

/* clang-format off */
#define KNOWN_CALLS(...) ALONE3(I, I, I, __VA_ARGS__) ALONE3(D, I, I, __VA_ARGS__)
#define TWO_IMMEDIATES(...) ALONE2(I, I, __VA_ARGS__)

FAMILY(calls_known, KNOWN_CALLS,    call_known, true)
FAMILY(callg_known, KNOWN_CALLS,    call_known, false)
FAMILY(calls,       TWO_VALUES,     call, true)
FAMILY(callg,       TWO_VALUES,     call, false)
FAMILY(ret,         NO_OPERANDS,    return_from_procedure)
FAMILY(bsb,         NO_OPERANDS,    branch_to_subroutine)
FAMILY(jsb,         ONE_VALUE,      jump_to_subroutine)
FAMILY(rsb,         NO_OPERANDS,    return_from_subroutine)
FAMILY(pushr,       TWO_IMMEDIATES, push_registers)
FAMILY(popr,        TWO_IMMEDIATES, pop_registers)

const Recipe call_recipes[] = {
    {OP_CALLS, calls_known, knows_procedure,  FLOW_CALL},
    {OP_CALLS, calls,       NULL,             FLOW_CALL},
    {OP_CALLG, callg_known, knows_procedure,  FLOW_CALL},
    {OP_CALLG, callg,       NULL,             FLOW_CALL},
    {OP_RET,   ret,         NULL,             FLOW_END},
    {OP_BSBB,  bsb,         NULL,             FLOW_CALL},
    {OP_BSBW,  bsb,         NULL,             FLOW_CALL},
    {OP_JSB,   bsb,         knows_target,     FLOW_CALL},
    {OP_JSB,   jsb,         NULL,             FLOW_CALL},
    {OP_RSB,   rsb,         NULL,             FLOW_END},
    {OP_PUSHR, pushr,       knows_registers},
    {OP_POPR,  popr,        knows_registers},
    {0},
};
/* clang-format on */
