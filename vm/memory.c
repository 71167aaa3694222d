/* The protection of guest pages, and the limits that are derived from it. */
#include "vm/memory.h"

#include "vm/backing.h"
#include "vm/marks.h"
#include "vm/windows.h"

/* The last page is never mapped, so a limit fits in a longword and no access wraps round. */
enum {
    LAST_PAGE = VM_PAGE_COUNT - 1
};

static VmProtection page_protection(const Vm *vm, uint32_t page)
{
    return ((const VmSpace *)vm)->pages[page] & PAGE_PROTECTION;
}

VmProtection vm_protection(const Vm *vm, uint32_t address)
{
    return page_protection(vm, address >> VM_PAGE_BITS);
}

uint32_t vm_accessible_size(const Vm *vm, uint32_t address, uint32_t size, VmProtection least)
{
    uint64_t reached = address, end = reached + size;
    while (reached < end && reached < VM_ADDRESS_COUNT && vm_protection(vm, reached) >= least)
        reached = (reached | (VM_PAGE_SIZE - 1)) + 1;
    return (reached < end ? reached : end) - address;
}

bool vm_prepare_write(Vm *vm, uint32_t address, uint32_t size)
{
    if (marks_allow_write(vm, address, size))
        return true;
    if (vm_accessible_size(vm, address, size, VM_READ_WRITE) != size)
        return false;
    marks_notice_write(vm, address, size);
    return true;
}

static bool is_readable(uint8_t entry)
{
    return (entry & PAGE_PROTECTION) >= VM_READ_ONLY;
}

static bool is_freely_writable(uint8_t entry)
{
    return (entry & (PAGE_PROTECTION | PAGE_GUARDED)) == VM_READ_WRITE;
}

static uint32_t limit_of(const uint8_t *pages, uint32_t page, bool is_open(uint8_t entry))
{
    if (!is_open(pages[page]))
        return 0;
    return (page + 1 + is_open(pages[page + 1])) << VM_PAGE_BITS;
}

void vm_update_limits(Vm *vm, uint32_t first_page, uint32_t end_page)
{
    VmSpace *space = vm_space(vm);
    for (uint32_t page = first_page ? first_page - 1 : 0; page < end_page; page++) {
        space->read_limits[page] = limit_of(space->pages, page, is_readable);
        space->write_limits[page] = limit_of(space->pages, page, is_freely_writable);
    }
    windows_update(vm, first_page, end_page);
}

bool vm_map(Vm *vm, uint32_t address, uint32_t size, VmProtection protection)
{
    if (!size)
        return true;
    uint32_t first = address >> VM_PAGE_BITS;
    uint32_t end = ((uint64_t)address + size + VM_PAGE_SIZE - 1) >> VM_PAGE_BITS;
    if (end > LAST_PAGE || (protection != VM_UNMAPPED && !backing_commit(vm, address, size)))
        return false;

    uint8_t *pages = vm_space(vm)->pages;
    bool is_lowered = false;
    for (uint32_t page = first; page < end; page++) {
        is_lowered |= protection < page_protection(vm, page);
        pages[page] = (pages[page] & ~PAGE_PROTECTION) | protection;
    }
    vm_update_limits(vm, first, end);
    /* Decoded code has had its fixed addresses checked once and for all. */
    if (is_lowered && protection == VM_UNMAPPED) {
        backing_discard(vm, first << VM_PAGE_BITS, (end - first) << VM_PAGE_BITS);
        marks_forget_unstable(vm);
    }
    if (is_lowered || first == 0) /* native code may assume that the first page is unmapped */
        marks_forget_code(vm);
    return true;
}
