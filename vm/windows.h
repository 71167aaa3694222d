/* A window is a run of pages that can all be read, or all be written with no marks to look at.
 * Native code tests an address against the window that it expects, which is quicker than looking
 * up its page. A window keeps its start; its end follows the protections and the marks. */
#pragma once

#include "vm/core.h"

enum {
    WINDOW_WIDEST_ACCESS = 8
};

/* The window that holds the address, which is opened if need be. NULL if there can be none. */
const VmWindow *window_around(Vm *vm, uint32_t address, bool is_write);

/* After the limits of these pages have changed. */
void windows_update(Vm *vm, uint32_t first_page, uint32_t end_page);
