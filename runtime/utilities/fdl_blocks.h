/* Builds the FAB and the XABs that ask $CREATE for a file of given attributes. */
#pragma once

#include "rmslib/attributes.h"
#include "runtime/core/call.h"

/* Copies bytes into the program's memory: call_push, or blocks_keep. */
typedef Address BlockPlacer(Call *call, const void *bytes, size_t size);

/* Onto the heap. */
BlockPlacer blocks_keep;

/* Stores the attributes in the FAB, adds `options` to its FOP, and hangs a new chain of XABs on it.
 */
void blocks_build(Call *call, Address fab, const RmsAttributes *attributes, uint32_t options,
                  BlockPlacer *place);
