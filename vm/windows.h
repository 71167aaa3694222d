/* A window is a run of pages that can all be read, or all be written with no marks to look at.
 * Native code tests an address against the window that it expects, which is quicker than looking
 * up its page. A window keeps its start; its end follows the protections and the marks. The stack's
 * window is writable, and keeps its end instead, since the stack grows downwards. */
#pragma once

#include "vm/core.h"

enum {
    WINDOW_NARROW_ACCESS = 8,
    WINDOW_WIDE_ACCESS = 128,
};

/* The window that holds the address, which is opened if need be. NULL if there can be none. */
const VmWindow *window_around(Vm *vm, uint32_t address, bool is_write);

/* The stack's window, which is opened around the SP if need be. NULL if there can be none. */
const VmStackWindow *window_of_stack(Vm *vm);

/* After the limits of these pages have changed. */
void windows_update(Vm *vm, uint32_t first_page, uint32_t end_page);

void windows_close(Vm *vm);
