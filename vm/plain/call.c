/* Procedure calls and their frames, and the register masks of PUSHR and POPR. */
#include "vm/frame.h"
#include "vm/plain/routines.h"

enum {
    LINKAGE_REGISTERS = 1 << VM_AP | 1 << VM_FP | 1 << VM_PC,
    ALL_BUT_PC = (1 << VM_PC) - 1,
};

static unsigned size_of_registers(unsigned mask)
{
    return 4 * (unsigned)__builtin_popcount(mask);
}

/* Checks that the space can be written first, so that a fault leaves the stack untouched. */
static void reserve_stack(Vm *vm, unsigned skipped, unsigned size)
{
    vm_must_write(vm, vm->registers[VM_SP] - skipped - size, size);
}

static void push_registers(Vm *vm, unsigned mask)
{
    for (unsigned number = VM_REGISTER_COUNT; number-- > 0;)
        if (mask >> number & 1)
            plain_push(vm, vm->registers[number]);
}

static void pop_registers(Vm *vm, unsigned mask)
{
    for (; mask; mask &= mask - 1) {
        uint32_t value = plain_pop(vm);
        vm->registers[__builtin_ctz(mask)] = value;
    }
}

ROUTINE(plain_push_registers)
{
    reserve_stack(vm, 0, size_of_registers(OPERAND(0) & ALL_BUT_PC));
    push_registers(vm, OPERAND(0) & ALL_BUT_PC);
}

ROUTINE(plain_pop_registers)
{
    vm_must_read(vm, vm->registers[VM_SP], size_of_registers(OPERAND(0) & ALL_BUT_PC));
    pop_registers(vm, OPERAND(0) & ALL_BUT_PC);
}

ROUTINE(plain_call)
{
    uint32_t *registers = vm->registers;
    uint32_t arguments = OPERAND(0), entry = OPERAND(1), alignment = registers[VM_SP] % 4;
    uint32_t mask = (uint32_t)plain_read(vm, entry, 2), saved = mask & ENTRY_REGISTERS;
    bool is_calls = plain_is(instruction, OP_CALLS);
    if (mask & ENTRY_RESERVED)
        vm_fault(vm, VM_FAULT_RESERVED_OPERAND);
    reserve_stack(vm, 4 * is_calls + alignment, size_of_registers(saved) + FRAME_SIZE);

    if (is_calls) {
        plain_push(vm, OPERAND(0));
        arguments = registers[VM_SP];
    }
    registers[VM_SP] -= alignment;
    push_registers(vm, saved);
    push_registers(vm, LINKAGE_REGISTERS);
    plain_push(vm, alignment << STATUS_ALIGNMENT_SHIFT | is_calls * STATUS_IS_CALLS |
                       saved << STATUS_MASK_SHIFT |
                       (vm->psl & STATUS_PSW & ~(VM_PSL_T | VM_PSL_CONDITIONS)));
    plain_push(vm, 0); /* no condition handler */

    registers[VM_FP] = registers[VM_SP];
    registers[VM_AP] = arguments;
    registers[VM_PC] = entry + 2;
    vm->psl &= ~(VM_PSL_CONDITIONS | VM_PSL_IV | VM_PSL_FU | VM_PSL_DV);
    vm->psl |= (mask & ENTRY_IV ? VM_PSL_IV : 0) | (mask & ENTRY_DV ? VM_PSL_DV : 0);
}

ROUTINE(plain_return)
{
    uint32_t frame = vm->registers[VM_FP], status = plain_read_long(vm, frame + 4);
    uint32_t saved = status >> STATUS_MASK_SHIFT & ENTRY_REGISTERS;
    if (status & STATUS_RESERVED)
        vm_fault(vm, VM_FAULT_RESERVED_OPERAND);
    uint32_t first = frame + 8, size = size_of_registers(LINKAGE_REGISTERS | saved);
    vm_must_read(vm, first, size);
    uint32_t top = first + size + (status >> STATUS_ALIGNMENT_SHIFT);
    if (status & STATUS_IS_CALLS)
        top += 4 + 4 * (uint8_t)plain_read_long(vm, top);

    vm->registers[VM_SP] = first;
    pop_registers(vm, LINKAGE_REGISTERS);
    pop_registers(vm, saved);
    vm->registers[VM_SP] = top;
    vm->psl = (vm->psl & ~STATUS_PSW) | (status & STATUS_PSW);
}
