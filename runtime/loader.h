/* Brings the image into the address space. */
#pragma once

#include "runtime/core/call.h"

/* Maps the image and the stacks, and binds the image's imports to routines. If it cannot, it says
 * why and finishes. */
void loader_load(Call *call);

/* The symbol that --allow-undefined let in and that this address stands for; empty if none. */
Text loader_undefined_at(const Runtime *runtime, Address address);
