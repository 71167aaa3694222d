/* Finds the ends of windows from the limits of pages. */
#include "vm/windows.h"

static bool is_open(Vm *vm, uint32_t page, bool is_write)
{
    return (is_write ? vm_space(vm)->write_limits : vm_space(vm)->read_limits)[page];
}

/* All the window's pages before this one are known to be open. The last page never is. */
static void find_end(Vm *vm, VmWindow *window, uint32_t page)
{
    while (is_open(vm, page, window->is_write))
        page++;
    window->end = page << VM_PAGE_BITS;
    uint32_t size = window->end - window->start;
    window->offsets = size ? size - (WINDOW_NARROW_ACCESS - 1) : 0;
    window->wide_offsets = size ? size - (WINDOW_WIDE_ACCESS - 1) : 0;
}

/* All the window's pages from this one on are known to be open. */
static void find_start(Vm *vm, VmStackWindow *window, uint32_t page)
{
    while (page && is_open(vm, page - 1, true))
        page--;
    window->start = page << VM_PAGE_BITS;
    uint32_t size = window->end - window->start;
    window->floor = size ? WINDOW_WIDE_ACCESS - 1 - size : UINT32_MAX;
}

const VmWindow *window_around(Vm *vm, uint32_t address, bool is_write)
{
    VmNativeState *native = &vm_core(vm)->native;
    VmWindow *window = native->windows;
    for (; window < native->windows + native->window_count; window++)
        if (window->is_write == is_write && window->start <= address && address < window->end)
            return window;
    uint32_t page = address >> VM_PAGE_BITS, first = page;
    if (native->window_count == VM_MOST_WINDOWS || !is_open(vm, page, is_write))
        return NULL;
    while (first && is_open(vm, first - 1, is_write))
        first--;
    native->window_count++;
    *window = (VmWindow){first << VM_PAGE_BITS, .is_write = is_write};
    find_end(vm, window, page);
    return window;
}

const VmStackWindow *window_of_stack(Vm *vm)
{
    VmStackWindow *window = &vm_core(vm)->native.stack_window;
    uint32_t page = vm->registers[VM_SP] >> VM_PAGE_BITS, end = page;
    if (!window->end && is_open(vm, page, true)) {
        while (is_open(vm, end, true))
            end++;
        window->end = end << VM_PAGE_BITS;
        find_start(vm, window, page);
    }
    return window->end ? window : NULL;
}

void windows_update(Vm *vm, uint32_t first_page, uint32_t end_page)
{
    VmNativeState *native = &vm_core(vm)->native;
    uint32_t top = native->stack_window.end >> VM_PAGE_BITS;
    if (first_page < top && end_page >= native->stack_window.start >> VM_PAGE_BITS)
        find_start(vm, &native->stack_window, end_page < top ? end_page : top);
    for (VmWindow *window = native->windows; window < native->windows + native->window_count;
         window++) {
        uint32_t start = window->start >> VM_PAGE_BITS;
        if (end_page > start && first_page <= window->end >> VM_PAGE_BITS)
            find_end(vm, window, first_page > start ? first_page : start);
    }
}

void windows_close(Vm *vm)
{
    vm_core(vm)->native.window_count = vm_core(vm)->native.stack_window.end = 0;
}
