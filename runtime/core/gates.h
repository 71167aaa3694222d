/* The stubs in guest memory through which control passes between the program and the system. */
#pragma once

#include "runtime/core/layout.h"
#include "runtime/core/process.h"
#include "runtime/core/routine.h"

enum {
    GATE_STUB_SIZE = 8,
    GATE_CALL_SIZE = 4, /* of the code before the gate in the stubs below */

    /* Calls the procedure whose address is on top of the stack, for call_guest. CALLS finds its
     * count there too, and CALLG its list. */
    STUB_CALLS = LAYOUT_GATES,
    STUB_CALLG = STUB_CALLS + GATE_STUB_SIZE,
    /* The same for a condition handler, whose argument list lies on the stack beneath. */
    STUB_HANDLER = STUB_CALLG + GATE_STUB_SIZE,
    STUB_HANDLER_RETURN = STUB_HANDLER + GATE_CALL_SIZE,
};

void gates_create(Runtime *runtime);

/* Maps read-only bytes of the system's own. */
void gates_store(struct Vm *vm, Address address, const uint8_t *bytes, uint32_t size);

/* The address that the program knows the routine by. */
Address gates_address(Runtime *runtime, const Routine *routine);

/* The routine whose stub holds this PC, or NULL. */
const Routine *gates_routine_at(const Runtime *runtime, Address pc);
