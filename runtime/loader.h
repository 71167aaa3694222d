/* Brings the image into the address space. */
#pragma once

#include "runtime/core/call.h"

/* Maps the image and the stacks, and binds the image's imports to routines. If it cannot, it says
 * why and finishes. */
void loader_load(Call *call);

/* Two steps of that, for a host program, which places its own images. The first maps the gates and
 * the stacks. The second gives the address for one of the image's imports. */
void loader_map_system(Call *call);
Address loader_bind_import(Runtime *runtime, uint32_t index);

/* Calls the program, and returns its final status. */
VmsStatus loader_start(Call *call);
