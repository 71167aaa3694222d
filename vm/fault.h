/* How the code of an instruction reports exceptions and reaches memory. Not for gate hooks.
 *
 * A fault leaves by longjmp, and the VM then undoes what evaluating the operands did. An
 * instruction checks everything that can fault before it changes a register or the PSL, or
 * overwrites memory that a restart would read. */
#pragma once

#include "vm/memory.h"

_Noreturn void vm_fault(Vm *vm, VmExceptionKind kind);

/* Reports the first byte of the range that cannot be reached. */
_Noreturn void vm_fault_access(Vm *vm, uint32_t address, uint32_t size, bool is_write);

/* Returns: the run stops once the instruction is complete. A later trap replaces an earlier one.
 * For CHMx, set vm->exception.parameter afterwards. */
void vm_trap(Vm *vm, VmExceptionKind kind);

static inline const uint8_t *vm_must_read(Vm *vm, uint32_t address, uint32_t size)
{
    const uint8_t *bytes = vm_readable(vm, address, size);
    if (!bytes)
        vm_fault_access(vm, address, size, false);
    return bytes;
}

static inline uint8_t *vm_must_write(Vm *vm, uint32_t address, uint32_t size)
{
    uint8_t *bytes = vm_writable(vm, address, size);
    if (!bytes)
        vm_fault_access(vm, address, size, true);
    return bytes;
}
