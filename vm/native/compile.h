/* A region to native code. */
#pragma once

#include "vm/native/region.h"

/* Installs the code, and makes its entries known. False if the host refuses. */
bool compile_region(Region *region);
