#include "runtime/loader.h"

#include "runtime/core/gates.h"
#include "runtime/core/space.h"
#include "runtime/core/state.h"
#include "runtime/images/activation.h"
#include "runtime/sys/initialization.h"

enum {
    STACK_HEADROOM = 2 * VM_PAGE_SIZE
};

static _Noreturn void give_up(Runtime *runtime, VmsStatus status)
{
    runtime_finish(runtime, status | STS$M_INHIB_MSG);
}

Address loader_bind_import(Runtime *runtime, uint32_t index)
{
    Address address =
        activation_bind(runtime, runtime->image, &runtime->image->imports.items[index]);
    if (!address)
        give_up(runtime, SS$_BADIMGHDR);
    return address;
}

void loader_map_system(Call *call)
{
    Runtime *runtime = call->runtime;
    gates_create(runtime);
    if (!space_map(runtime, LAYOUT_RESERVE_STACK, LAYOUT_RESERVE_STACK_END - LAYOUT_RESERVE_STACK,
                   VM_READ_WRITE))
        runtime_finish(runtime, SS$_INSFMEM);
    /* On VMS there is more above the stack, and a program may read past its arguments. */
    call->registers[VM_SP] = call->stack = LAYOUT_STACK_END - STACK_HEADROOM;
    space_grow_stack(runtime, call->stack);
}

void loader_load(Call *call)
{
    Runtime *runtime = call->runtime;
    if (runtime->image->is_shareable) {
        runtime_note(runtime, "a shareable image cannot run by itself: name a program before it");
        give_up(runtime, SS$_BADIMGHDR);
    }
    if (!runtime->image->transfer) {
        runtime_note(runtime, "the program has no start: name its main procedure on the .END line");
        give_up(runtime, SS$_BADIMGHDR);
    }
    loader_map_system(call);
    VmsStatus status = activation_load_program(call);
    if (!vms_succeeded(status))
        give_up(runtime, status);
}

/* An image in VMS's format has its own code to call its initialization procedures. */
VmsStatus loader_start(Call *call)
{
    activation_initialize(call);
    return call->runtime->image->is_vms ? activation_start(call) : initialization_run(call);
}
