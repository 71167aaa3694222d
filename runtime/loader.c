#include "runtime/loader.h"

#include "runtime/core/gates.h"
#include "runtime/core/guest.h"
#include "runtime/core/space.h"
#include "runtime/core/state.h"
#include "runtime/routines.h"

/* An undefined symbol gets addresses where nothing is mapped, so that any use of it faults. */
#define FIRST_UNDEFINED 0xC0000000u

enum {
    UNDEFINED_SPAN = VM_PAGE_SIZE,
    STACK_HEADROOM = 2 * VM_PAGE_SIZE,
};

static _Noreturn void give_up(Runtime *runtime, VmsStatus status)
{
    runtime_finish(runtime, status | STS$M_INHIB_MSG);
}

static void map(Runtime *runtime, Address address, uint32_t size, VmProtection protection)
{
    if (space_map(runtime, address, size, protection))
        return;
    runtime_note(runtime,
                 "the image and its stack need more than the %d MB that a program may have",
                 SPACE_MOST_MEGABYTES);
    give_up(runtime, SS$_VASFULL);
}

Address loader_bind_import(Runtime *runtime, uint32_t index)
{
    const ImageImport *import = &runtime->image->imports.items[index];
    const Routine *routine = routine_find(import->name);
    if (routine)
        return gates_address(runtime, routine);
    if (import->is_undefined)
        return FIRST_UNDEFINED + index * UNDEFINED_SPAN;
    runtime_note(runtime, "the image needs %.*s, which this version of macro32 does not have",
                 TEXT_ARGS(import->name));
    give_up(runtime, SS$_BADIMGHDR);
}

static void apply_patches(Call *call)
{
    const Image *image = call->runtime->image;
    Address *addresses = call_scratch(call, image->imports.count * sizeof *addresses);
    for (uint32_t index = 0; index < image->imports.count; index++)
        addresses[index] = loader_bind_import(call->runtime, index);
    ARRAY_FOR_EACH (patch, &image->patches)
        guest_set_long(call, patch->address,
                       guest_long(call, patch->address) + addresses[patch->import]);
}

void loader_map_system(Call *call)
{
    Runtime *runtime = call->runtime;
    gates_create(runtime);
    map(runtime, LAYOUT_RESERVE_STACK, LAYOUT_RESERVE_STACK_END - LAYOUT_RESERVE_STACK,
        VM_READ_WRITE);
    /* On VMS there is more above the stack, and a program may read past its arguments. */
    call->registers[VM_SP] = call->stack = LAYOUT_STACK_END - STACK_HEADROOM;
    space_grow_stack(runtime, call->stack);
}

void loader_load(Call *call)
{
    Runtime *runtime = call->runtime;
    const Image *image = runtime->image;
    if (!image->transfer) {
        runtime_note(runtime, "the program has no start: name its main procedure on the .END line");
        give_up(runtime, SS$_BADIMGHDR);
    }
    loader_map_system(call);

    ARRAY_FOR_EACH (segment, &image->segments) {
        map(runtime, segment->address, segment->size, VM_READ_WRITE);
        guest_write(call, segment->address, segment->bytes.start, segment->bytes.length);
    }
    apply_patches(call);
    ARRAY_FOR_EACH (segment, &image->segments)
        if (!segment->is_writable)
            map(runtime, segment->address, segment->size, VM_READ_ONLY);
}

Text loader_undefined_at(const Runtime *runtime, Address address)
{
    const Image *image = runtime->image;
    size_t index = (address - FIRST_UNDEFINED) / UNDEFINED_SPAN;
    bool is_undefined = address >= FIRST_UNDEFINED && index < image->imports.count &&
                        image->imports.items[index].is_undefined;
    return is_undefined ? image->imports.items[index].name : TEXT("");
}
