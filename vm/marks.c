/* Marks on bytes of guest memory: decoded code and watches. */
#include "vm/marks.h"

#include "vm/backing.h"
#include "vm/fast/cache.h"
#include "vm/windows.h"

enum {
    MARKS_OF_DECODING = MARK_CODE | MARK_VARIABLE
};

static uint32_t page_of(uint32_t address)
{
    return address >> VM_PAGE_BITS;
}

/* The size of the first part of a range: that which lies in one page. */
static uint32_t size_in_page(uint32_t address, uint32_t size)
{
    uint32_t room = VM_PAGE_SIZE - address % VM_PAGE_SIZE;
    return size < room ? size : room;
}

unsigned marks_in(Vm *vm, uint32_t address, uint32_t size)
{
    unsigned found = 0;
    for (uint32_t part; size; address += part, size -= part) {
        part = size_in_page(address, size);
        if (vm_space(vm)->pages[page_of(address)] & (PAGE_DECODED | PAGE_NOTED))
            found |= marks_in_page(vm, address, part);
    }
    return found;
}

static void set_page_flags(Vm *vm, uint32_t page, unsigned flags)
{
    uint8_t *entry = &vm_space(vm)->pages[page];
    bool guard_changes = (*entry ^ flags) & PAGE_GUARDED;
    *entry = (*entry & PAGE_PROTECTION) | flags;
    if (guard_changes)
        vm_update_limits(vm, page, page + 1);
}

static unsigned page_flags_for(unsigned marks)
{
    return (marks & MARKS_OF_DECODING ? PAGE_DECODED : 0) |
           (marks & ~MARKS_OF_DECODING ? PAGE_NOTED : 0) |
           (marks & MARKS_GUARDED ? PAGE_GUARDED : 0);
}

static VmNumberList *pages_with(Vm *vm, unsigned flags)
{
    return flags & PAGE_DECODED ? &vm_core(vm)->decoded_pages : &vm_core(vm)->noted_pages;
}

bool marks_add(Vm *vm, uint32_t address, uint32_t size, Mark mark)
{
    for (uint32_t part; size; address += part, size -= part) {
        part = size_in_page(address, size);
        uint32_t page = page_of(address);
        unsigned flags = vm_space(vm)->pages[page] & ~PAGE_PROTECTION, added = page_flags_for(mark);
        if (added & ~flags & ~PAGE_GUARDED) {
            if (!backing_commit_marks(vm, address))
                return false;
            ARRAY_PUSH(pages_with(vm, added), page);
        }
        set_page_flags(vm, page, flags | added);
        for (uint32_t i = 0; i < part; i++)
            marks_at(vm, address)[i] |= mark;
    }
    return true;
}

bool marks_let_write(Vm *vm, uint32_t address, uint32_t size)
{
    return marks_allow_write(vm, address, size) ||
           (vm_accessible_size(vm, address, size, VM_READ_WRITE) == size &&
            !(marks_in(vm, address, size) & MARKS_GUARDED));
}

bool marks_claim_variable(Vm *vm, uint32_t address, uint32_t size)
{
    return marks_let_write(vm, address, size) && marks_add(vm, address, size, MARK_VARIABLE);
}

/* Removes marks from all of memory. They must all belong to one page flag, which names its list. */
static void clear(Vm *vm, unsigned marks, unsigned flag)
{
    VmNumberList *pages = pages_with(vm, flag);
    size_t kept = 0;
    ARRAY_FOR_EACH (page, pages) {
        uint8_t *bytes = marks_at(vm, *page << VM_PAGE_BITS), left = 0;
        for (unsigned i = 0; i < VM_PAGE_SIZE; i++)
            left |= bytes[i] &= ~marks;
        unsigned other_flag = vm_space(vm)->pages[*page] & (PAGE_DECODED | PAGE_NOTED) & ~flag;
        set_page_flags(vm, *page, page_flags_for(left) | other_flag);
        if (page_flags_for(left) & flag)
            pages->items[kept++] = *page;
    }
    pages->count = kept;
}

void marks_forget_unstable(Vm *vm)
{
    clear(vm, MARK_UNSTABLE | MARK_AWKWARD, PAGE_NOTED);
}

void marks_forget_code(Vm *vm)
{
    windows_close(vm);
    clear(vm, MARKS_OF_DECODING, PAGE_DECODED);
    cache_empty(vm);
}

void marks_notice_write(Vm *vm, uint32_t address, uint32_t size)
{
    unsigned found = marks_in(vm, address, size);
    if (found & MARK_CODE) {
        for (uint32_t i = 0; i < size; i++)
            if (*marks_at(vm, address + i) & MARK_CODE)
                marks_add(vm, address + i, 1, MARK_UNSTABLE);
        vm_core(vm)->overwrites++;
        marks_forget_code(vm);
    }
    if (found & MARK_WATCHED && vm_core(vm)->pending == VM_STOP_NONE) {
        while (!(*marks_at(vm, address) & MARK_WATCHED))
            address++;
        vm->watched_address = address;
        vm_core(vm)->pending = VM_STOP_WATCH;
    }
}

bool vm_set_watch(Vm *vm, uint32_t address, uint32_t size, bool is_set)
{
    if (address + (uint64_t)size > VM_ADDRESS_COUNT)
        size = -address;
    for (uint32_t i = 0; !is_set && i < size; i++)
        if (*marks_at(vm, address + i) & MARK_WATCHED)
            *marks_at(vm, address + i) &= ~MARK_WATCHED;
    marks_forget_code(vm);
    return !is_set || marks_add(vm, address, size, MARK_WATCHED);
}
