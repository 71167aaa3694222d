/* The prologue's descriptors of keys and areas. VMS leaves rubbish in the bytes it does not use. */
#pragma once

#include "rmslib/vms_indexed/state.h"

/* Fills in the keys, the areas, and how key 0's data is stored. */
VmsStatus descriptors_read(VmsIndexed *file);
