#include "runtime/core/guest.h"

#include "runtime/core/dispatch.h"
#include "runtime/core/layout.h"
#include "runtime/core/space.h"

/* The slow path, on which the stack grows as it would for an instruction. */
static bool can_reach(const Call *call, Address address, size_t size, VmProtection least)
{
    if (address >= LAYOUT_STACK)
        space_grow_stack(call->runtime, address);
    return size <= UINT32_MAX &&
           vm_accessible_size(call->runtime->vm, address, size, least) == size;
}

bool guest_can_read(const Call *call, Address address, size_t size)
{
    return (size <= UINT32_MAX && vm_within_read_limit(call->runtime->vm, address, size)) ||
           can_reach(call, address, size, VM_READ_ONLY);
}

bool guest_can_write(const Call *call, Address address, size_t size)
{
    return (size <= UINT32_MAX && vm_within_write_limit(call->runtime->vm, address, size)) ||
           can_reach(call, address, size, VM_READ_WRITE);
}

const void *guest_readable(Call *call, Address address, size_t size)
{
    if (!guest_can_read(call, address, size))
        dispatch_bad_address(call, address, size, false);
    return vm_host_address(call->runtime->vm, address);
}

void *guest_writable(Call *call, Address address, size_t size)
{
    if (!guest_can_write(call, address, size))
        dispatch_bad_address(call, address, size, true);
    return vm_writable(call->runtime->vm, address, size);
}
