#include "runtime/core/gates.h"

#include "runtime/core/dispatch.h"

enum {
    GATE_CALLS_RETURN,
    GATE_CALLG_RETURN,
    GATE_HANDLER_RETURN,
    GATE_FIRST_ROUTINE,
};

enum {
    NOP = 0x01,
    RET = 0x04,
    RSB = 0x05,
    CALLG = 0xFA,
    CALLS = 0xFB,
    POP = 0x8E,         /* (SP)+ */
    POP_ADDRESS = 0x9E, /* @(SP)+ */
    ABOVE_TOP = 0xAE,   /* B^n(SP) */
};

#define GATE(number) VM_GATE_OPCODE, (uint8_t)(number), (uint8_t)((number) >> 8)

static const uint8_t system_stubs[GATE_FIRST_ROUTINE][GATE_STUB_SIZE] = {
    {NOP, CALLS, POP, POP_ADDRESS, GATE(GATE_CALLS_RETURN)},
    {NOP, CALLG, POP_ADDRESS, POP_ADDRESS, GATE(GATE_CALLG_RETURN)},
    {CALLG, ABOVE_TOP, 4, POP_ADDRESS, GATE(GATE_HANDLER_RETURN)},
};

static Address stub_address(size_t number)
{
    return LAYOUT_GATES + number * GATE_STUB_SIZE;
}

static bool pass_gate(Vm *vm, unsigned number)
{
    Runtime *runtime = vm->context;
    size_t index = (size_t)number - GATE_FIRST_ROUTINE;
    if (index < runtime->gates.count && runtime->gates.items[index].routine->function) {
        dispatch_routine(runtime, &runtime->gates.items[index]);
    } else if (number == GATE_HANDLER_RETURN) {
        runtime->hooks->handler_returned(runtime);
    } else if (number < GATE_FIRST_ROUTINE) {
        /* A call-back has returned. If the program has skipped inner call-backs to get here, those
         * are abandoned, and the PC is set back so that this gate runs again in the outer loop. */
        vm->registers[VM_PC] -= VM_GATE_SIZE;
        dispatch_leave_unwound_calls(runtime);
        runtime->callback_has_returned = true;
        return false;
    }
    if (runtime->needs_attention)
        runtime->hooks->attend(runtime);
    return !runtime_is_stepping(runtime);
}

void gates_store(Vm *vm, Address address, const uint8_t *bytes, uint32_t size)
{
    vm_map(vm, address, size, VM_READ_WRITE);
    memcpy(vm_writable(vm, address, size), bytes, size);
    vm_map(vm, address, size, VM_READ_ONLY);
}

void gates_create(Runtime *runtime)
{
    runtime->vm->context = runtime;
    vm_set_gates(runtime->vm, LAYOUT_GATES, LAYOUT_GATES_END - LAYOUT_GATES, pass_gate);
    gates_store(runtime->vm, LAYOUT_GATES, (const uint8_t *)system_stubs, sizeof system_stubs);
}

static Address store_stub(Runtime *runtime, Linkage linkage)
{
    size_t number = GATE_FIRST_ROUTINE + runtime->gates.count;
    const uint8_t procedure[GATE_STUB_SIZE] = {0, 0, GATE(number), RET};
    const uint8_t subroutine[GATE_STUB_SIZE] = {GATE(number), RSB};
    gates_store(runtime->vm, stub_address(number), linkage == LINKAGE_JSB ? subroutine : procedure,
                GATE_STUB_SIZE);
    return stub_address(number);
}

static Address store_table(Runtime *runtime, const Routine *routine)
{
    Address address = LAYOUT_TABLES;
    ARRAY_FOR_EACH (gate, &runtime->gates)
        if (gate->routine->linkage == LINKAGE_DATA)
            address += ROUTINE_DATA_SIZE;
    uint8_t table[ROUTINE_DATA_SIZE] = {0};
    routine->fill(table, routine->variant);
    gates_store(runtime->vm, address, table, sizeof table);
    return address;
}

Address gates_address(Runtime *runtime, const Routine *routine)
{
    ARRAY_FOR_EACH (gate, &runtime->gates)
        if (gate->routine == routine)
            return gate->address;
    Address address = routine->linkage == LINKAGE_DATA ? store_table(runtime, routine)
                                                       : store_stub(runtime, routine->linkage);
    ARRAY_PUSH(&runtime->gates, (Gate){routine, dispatch_convention(routine),
                                       routine_fewest_arguments(routine), address});
    return address;
}

const Routine *gates_routine_at(const Runtime *runtime, Address pc)
{
    size_t index = (size_t)(pc - LAYOUT_GATES) / GATE_STUB_SIZE - GATE_FIRST_ROUTINE;
    return index < runtime->gates.count ? runtime->gates.items[index].routine : NULL;
}
