/* Maps and unmaps the program's pages, within the limit on guest memory. */
#pragma once

#include "runtime/core/process.h"
#include "vm/memory.h"

enum {
    SPACE_MOST_MEGABYTES = 512, /* image, stacks, heap, regions and sections together */
    SPACE_MOST_PAGES = SPACE_MOST_MEGABYTES << (20 - VM_PAGE_BITS),
};

/* Sets the protection of the pages that the range touches, as vm_map does. False, with nothing
 * changed, if that would pass the limit. */
bool space_map(Runtime *runtime, Address address, uint32_t size, VmProtection protection);

uint32_t space_pages_left(Runtime *runtime);

/* Extends the stack down to this address. False if that is no part of it yet to be mapped. */
bool space_grow_stack(Runtime *runtime, Address address);

static inline uint32_t space_page_start(Address address)
{
    return address & -(uint32_t)VM_PAGE_SIZE;
}

/* The first address past the highest page of the program region, below the heap. */
Address space_program_end(Runtime *runtime);

/* The lowest address of the control region, below the stacks. */
Address space_control_start(Runtime *runtime);
