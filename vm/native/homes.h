/* Which VAX registers native code keeps in the host's. R0 to R5 and the SP always are. Three more
 * are chosen, once for each VM, by their use in its first hot region; the others stay in the Vm. */
#pragma once

#include "vm/native/place.h"
#include "vm/native/region.h"

typedef struct {
    uint8_t hosts[VM_PC];      /* HOST_NONE for a register in the Vm */
    uint8_t owners[HOST_NONE]; /* VM_PC for a host register that has none */
} Homes;

Homes homes_choose(const Region *region);
