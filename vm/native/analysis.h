/* Orders a region's nodes, and finds its entries and which condition codes are live. */
#pragma once

#include "vm/native/region.h"

void analysis_run(Region *region);

/* That part of it again, once fewer nodes may bail. True if that changes a loop that is copied. */
bool analysis_find_live_codes(Region *region);
