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
    window->offsets = size ? size - (WINDOW_WIDEST_ACCESS - 1) : 0;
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

void windows_update(Vm *vm, uint32_t first_page, uint32_t end_page)
{
    VmNativeState *native = &vm_core(vm)->native;
    for (VmWindow *window = native->windows; window < native->windows + native->window_count;
         window++) {
        uint32_t start = window->start >> VM_PAGE_BITS;
        if (end_page > start && first_page <= window->end >> VM_PAGE_BITS)
            find_end(vm, window, first_page > start ? first_page : start);
    }
}
