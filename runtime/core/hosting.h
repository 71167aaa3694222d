/* What the run-time system asks of a host program that it lives in: see runtime_host. Under
 * runtime_run there is no Hosting. */
#pragma once

#include "runtime/core/call.h"
#include "runtime/core/layout.h"
#include "vm/memory.h"

typedef struct Hosting {
    Vm *vm;          /* a shared one, whose own range starts at regions.program */
    Regions regions; /* all addresses below them are the host program's */

    /* Runs the host program, once the stacks are mapped. It does not return. */
    void (*run)(Call *call);

    /* The program has finished, with calls still active. It does not return, and calls runtime_end
     * before the process ends. */
    void (*finish)(Runtime *runtime);

    /* As space_map, for the host program's addresses. False unless the host has them all. */
    bool (*map)(Address address, uint32_t size, VmProtection protection);

    /* The address of the text, for a descriptor that FAO finds among untyped parameters. */
    Address (*string_address)(Call *call, Address descriptor);
} Hosting;
