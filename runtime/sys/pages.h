/* Ranges of pages, as the memory services take and return them. */
#pragma once

#include "runtime/core/call.h"

typedef struct {
    Address start;
    uint32_t size;
    bool descends; /* the program gave, and gets back, the higher address first */
} PageRange;

/* Reads an `inadr` argument. Abandons the call if it names pages that are the system's. */
PageRange pages_read(Call *call, Address range);

/* The next so many pages of the program region, or of the control region. Abandons the call if the
 * region has no room. */
PageRange pages_at_end(Call *call, bool is_control_region, uint32_t count);

/* Makes the pages afresh, zero-filled and writable. Abandons the call past the limit. */
void pages_create(Call *call, PageRange range);

/* Fills an optional `retadr` argument. An empty range is -1, -1. */
void pages_report(Call *call, Address result, PageRange range);
