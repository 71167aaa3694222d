#include "runtime/core/space.h"

#include "runtime/core/layout.h"
#include "runtime/core/state.h"

enum {
    STACK_STEP = 1 << 16
};

typedef struct {
    uint32_t pages;
    Address stack_start;
    Address program_end, control_start; /* bounds: the true ones are found on demand */
} Space;

static const RuntimePart space_part = {sizeof(Space)};

static Space *space_of(Runtime *runtime)
{
    Space *space = runtime_part(runtime, &space_part);
    if (!space->control_start)
        *space = (Space){.stack_start = LAYOUT_STACK_END,
                         .program_end = runtime->regions.program,
                         .control_start = LAYOUT_CONTROL_END};
    return space;
}

bool space_map(Runtime *runtime, Address address, uint32_t size, VmProtection protection)
{
    Space *space = space_of(runtime);
    Address start = space_page_start(address);
    uint64_t end = (uint64_t)address + size;
    if (!size)
        return true;
    if (end > LAYOUT_STACK_END)
        return false;
    if (runtime->hosting && start < runtime->regions.program)
        return runtime->hosting->map(address, size, protection);

    uint32_t pages = space->pages;
    for (Address page = start; page < end; page += VM_PAGE_SIZE)
        pages += (protection != VM_UNMAPPED) - (vm_protection(runtime->vm, page) != VM_UNMAPPED);
    if (pages > SPACE_MOST_PAGES)
        return false;
    space->pages = pages;

    if (end <= runtime->regions.heap && end > space->program_end)
        space->program_end = space_page_start(end + VM_PAGE_SIZE - 1);
    if (start >= runtime->regions.control && start < space->control_start)
        space->control_start = start;
    return vm_map(runtime->vm, address, size, protection);
}

uint32_t space_pages_left(Runtime *runtime)
{
    return SPACE_MOST_PAGES - space_of(runtime)->pages;
}

bool space_grow_stack(Runtime *runtime, Address address)
{
    Space *space = space_of(runtime);
    Address start = address & -(Address)STACK_STEP;
    if (address < LAYOUT_STACK || address >= space->stack_start ||
        !space_map(runtime, start, space->stack_start - start, VM_READ_WRITE))
        return false;
    space->stack_start = start;
    return true;
}

Address space_program_end(Runtime *runtime)
{
    Space *space = space_of(runtime);
    while (space->program_end > runtime->regions.program &&
           vm_protection(runtime->vm, space->program_end - 1) == VM_UNMAPPED)
        space->program_end -= VM_PAGE_SIZE;
    return space->program_end;
}

Address space_control_start(Runtime *runtime)
{
    Space *space = space_of(runtime);
    while (space->control_start < LAYOUT_CONTROL_END &&
           vm_protection(runtime->vm, space->control_start) == VM_UNMAPPED)
        space->control_start += VM_PAGE_SIZE;
    return space->control_start;
}
