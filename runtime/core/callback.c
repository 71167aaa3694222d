#include "runtime/core/callback.h"

#include "runtime/core/descriptor.h"
#include "runtime/core/dispatch.h"
#include "runtime/core/execution.h"
#include "runtime/core/gates.h"
#include "runtime/core/guest.h"
#include "runtime/core/nesting.h"
#include "runtime/core/state.h"

Address call_push(Call *call, const void *bytes, size_t size)
{
    Address address = (call->registers[VM_SP] - size) & ~3u;
    void *room = guest_writable(call, address, size);
    if (bytes)
        memmove(room, bytes, size);
    else
        memset(room, 0, size);
    return call->registers[VM_SP] = address;
}

Address call_push_string(Call *call, Text text)
{
    text = text_slice(text, 0, GUEST_LONGEST_STRING);
    Address data = call_push(call, text.start, text.length);
    uint32_t descriptor[] = {text.length | DSC$K_DTYPE_T << 16 | DSC$K_CLASS_S << 24, data};
    return call_push(call, descriptor, sizeof descriptor);
}

uint32_t call_gate_at(Call *call, const Gate *gate, Address stack)
{
    Runtime *runtime = call->runtime;
    uint32_t *registers = call->registers;
    Address frame = registers[VM_FP], after_gate = gate->address + sizeof(uint16_t) + VM_GATE_SIZE;
    const Vm *vm = runtime->vm;
    const uint8_t *saved = vm_host_address(vm, frame);
    nesting_enter(call, after_gate);
    dispatch_routine(runtime, gate);
    if (runtime->needs_attention)
        runtime->hooks->attend(runtime);
    if (registers[VM_PC] == after_gate && registers[VM_FP] == frame && !vm->interrupt) {
        registers[VM_AP] = bytes_load32(saved + SF$L_SAVE_AP);
        registers[VM_FP] = bytes_load32(saved + SF$L_SAVE_FP);
    } else {
        execution_run(runtime);
    }
    return nesting_leave(call, stack);
}

/* Pushes the stub's two operands (the argument count or list, and the procedure) and runs it. */
static uint32_t run_stub(Call *call, Address stub, uint32_t first, Address procedure, Address stack)
{
    call_push(call, (uint32_t[]){first, procedure}, 2 * sizeof(uint32_t));
    nesting_enter(call, stub);
    execution_run(call->runtime);
    return nesting_leave(call, stack);
}

uint32_t call_guest(Call *call, Address procedure, size_t count, const uint32_t *arguments)
{
    Address stack = call->registers[VM_SP];
    call_push(call, arguments, count * sizeof *arguments);
    return run_stub(call, STUB_CALLS, count, procedure, stack);
}

uint32_t call_guest_with_list(Call *call, Address procedure, Address argument_list)
{
    return run_stub(call, STUB_CALLG, argument_list, procedure, call->registers[VM_SP]);
}

static Address address_of(Runtime *runtime, const char *name)
{
    ARRAY_FOR_EACH (gate, &runtime->gates)
        if (strcmp(gate->routine->name, name) == 0)
            return gate->address;
    const Routine *routine = runtime->hooks->find_routine(text_of(name));
    if (!routine)
        runtime_abort(runtime, "%s is not in the run-time system", name);
    return gates_address(runtime, routine);
}

VmsStatus call_routine(Call *call, const char *name, size_t count, const uint32_t *arguments)
{
    return call_guest(call, address_of(call->runtime, name), count, arguments);
}

void call_signal(Call *call, size_t count, const uint32_t *arguments)
{
    call_routine(call, "LIB$SIGNAL", count, arguments);
}

void call_stop(Call *call, size_t count, const uint32_t *arguments)
{
    /* LIB$STOP returns only if a handler unwinds to the routine that called it. */
    call_return(call, call_routine(call, "LIB$STOP", count, arguments));
}
