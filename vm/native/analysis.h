/* Orders a region's nodes, and finds its entries and which condition codes are live. */
#pragma once

#include "vm/native/region.h"

void analysis_run(Region *region);
