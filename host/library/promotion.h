/* Control blocks that a routine such as FDL$PARSE makes for a C program. They have no room for C's
 * pointers, so they move to larger blocks of the same heap. */
#pragma once

#include "host/library/crossing.h"

/* For the longword at this address, which a routine has set to a block or to 0. */
void promotion_replace(Crossing *crossing, Address pointer);
