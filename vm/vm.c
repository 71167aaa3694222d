/* Makes a VM, and keeps its gates and breakpoints. */
#include "vm/vm.h"

#include <assert.h>

#include "base/bytes.h"
#include "vm/backing.h"
#include "vm/marks.h"
#include "vm/native/native.h"

static Vm *start(Vm *vm)
{
    if (vm) {
        vm->psl = VM_PSL_USER;
        vm->budget = UINT64_MAX;
    }
    return vm;
}

Vm *vm_create(void)
{
    return start(backing_create(false, 0, VM_ADDRESS_COUNT));
}

Vm *vm_create_shared(uint32_t own_start, uint32_t own_end)
{
    assert(own_start <= own_end && (own_start | own_end) % VM_CHUNK_SIZE == 0);
    return start(backing_create(true, own_start, own_end));
}

void vm_destroy(Vm *vm)
{
    if (!vm)
        return;
    ARRAY_FREE(&vm_core(vm)->breakpoints);
    ARRAY_FREE(&vm_core(vm)->decoded_pages);
    ARRAY_FREE(&vm_core(vm)->noted_pages);
    native_destroy(vm);
    backing_destroy(vm);
}

void vm_set_engine(Vm *vm, VmEngine engine)
{
    vm_core(vm)->engine = engine;
    vm_core(vm)->native.has_enables = false;
    marks_forget_code(vm);
}

void vm_set_gates(Vm *vm, uint32_t address, uint32_t size, VmGateHook *hook)
{
    VmCore *core = vm_core(vm);
    core->gates_address = address;
    core->gates_size = size;
    core->gate_hook = hook;
    marks_forget_code(vm);
}

bool vm_gate_at(Vm *vm, uint32_t address, unsigned *number)
{
    if (address - vm_core(vm)->gates_address >= vm_core(vm)->gates_size)
        return false;
    const uint8_t *bytes = vm_readable(vm, address, VM_GATE_SIZE);
    if (!bytes || bytes[0] != VM_GATE_OPCODE)
        return false;
    *number = bytes_load16(bytes + 1);
    return true;
}

static uint32_t *find_breakpoint(Vm *vm, uint32_t address)
{
    ARRAY_FOR_EACH (breakpoint, &vm_core(vm)->breakpoints)
        if (*breakpoint == address)
            return breakpoint;
    return NULL;
}

bool vm_has_breakpoint(Vm *vm, uint32_t address)
{
    return find_breakpoint(vm, address);
}

void vm_set_breakpoint(Vm *vm, uint32_t address, bool is_set)
{
    VmNumberList *breakpoints = &vm_core(vm)->breakpoints;
    uint32_t *found = find_breakpoint(vm, address);
    if (is_set && !found)
        ARRAY_PUSH(breakpoints, address);
    else if (!is_set && found)
        *found = breakpoints->items[--breakpoints->count];
    marks_forget_code(vm);
}
