/* What the VM knows about single bytes of guest memory, so that variables can lie among the code.
 *
 * A page with a guarded byte has no write limit, which sends each store into it to look at the
 * marks of the bytes that it overwrites. All other pages never have their marks read. */
#pragma once

#include "base/bytes.h"
#include "vm/core.h"

typedef enum {
    MARK_CODE = 1 << 0,     /* has been decoded: a store into it forgets all decoded code */
    MARK_WATCHED = 1 << 1,  /* by the debugger */
    MARK_VARIABLE = 1 << 2, /* decoded code stores into it unchecked, so it must not be decoded */
    MARK_UNSTABLE = 1 << 3, /* was code and was overwritten, so it is not worth decoding again */
    MARK_AWKWARD = 1 << 4,  /* starts an instruction whose native code has bailed too often */

    MARKS_GUARDED = MARK_CODE | MARK_WATCHED,
} Mark;

/* An entry of VmSpace.pages. */
enum {
    PAGE_PROTECTION = 3,   /* a VmProtection */
    PAGE_DECODED = 1 << 2, /* may have MARK_CODE or MARK_VARIABLE */
    PAGE_NOTED = 1 << 3,   /* may have one of the other marks, which outlast decoded code */
    PAGE_GUARDED = 1 << 4,
};

static inline uint8_t *marks_at(Vm *vm, uint32_t address)
{
    return vm_space(vm)->bytes + VM_ADDRESS_COUNT + address;
}

/* The union of the marks in a range that lies within one page. */
static inline unsigned marks_in_page(Vm *vm, uint32_t address, uint32_t size)
{
    const uint8_t *marks = marks_at(vm, address);
    uint64_t found = 0;
    for (; size >= sizeof found; marks += sizeof found, size -= sizeof found)
        found |= bytes_load64(marks);
    found |= bytes_load64(marks) & ~(UINT64_MAX << 8 * size);
    found |= found >> 32;
    found |= found >> 16;
    return (uint8_t)(found | found >> 8);
}

/* The quick test for a variable among the code. It also fails for a range that spans two pages. */
static inline bool marks_allow_write(Vm *vm, uint32_t address, uint32_t size)
{
    return address % VM_PAGE_SIZE + (uint64_t)size <= VM_PAGE_SIZE &&
           (vm_space(vm)->pages[address >> VM_PAGE_BITS] & PAGE_PROTECTION) == VM_READ_WRITE &&
           !(marks_in_page(vm, address, size) & MARKS_GUARDED);
}

/* The union of the marks in any range that does not pass the end of the address space. */
unsigned marks_in(Vm *vm, uint32_t address, uint32_t size);

/* Whether any range can be written with no marks to act on. */
bool marks_let_write(Vm *vm, uint32_t address, uint32_t size);

/* False if the host refuses the memory for them. Part of the range may then be marked. */
bool marks_add(Vm *vm, uint32_t address, uint32_t size, Mark mark);

/* Declares that translated code stores here unchecked. False if it may not. */
bool marks_claim_variable(Vm *vm, uint32_t address, uint32_t size);

/* Removes MARK_UNSTABLE and MARK_AWKWARD from all of memory. */
void marks_forget_unstable(Vm *vm);

/* Forgets all decoded code, and the marks that it relied on. This costs in proportion to what has
 * been decoded since the last time, so stores into many places cost in proportion to their number.
 */
void marks_forget_code(Vm *vm);

/* Acts on the marks of a writable range that is about to be overwritten. */
void marks_notice_write(Vm *vm, uint32_t address, uint32_t size);

/* Recomputes the limits that depend on these entries of VmSpace.pages. In memory.c. */
void vm_update_limits(Vm *vm, uint32_t first_page, uint32_t end_page);
