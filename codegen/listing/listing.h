/* Writes the listing, in DEC's layout, when pass 2 has finished the code. */
#pragma once

#include "codegen/state/assembly.h"

/* The reports must be sorted. */
void listing_write(Assembly *assembly, Buffer *out);
