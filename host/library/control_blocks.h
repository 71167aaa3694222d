/* Keeps the pointers of C's control blocks and the longwords that RMS uses in step: see
 * host/interface/blocks.h. A pointer that has changed on either side is copied to the other. */
#pragma once

#include "host/library/crossing.h"

/* For a FAB or RAB that is about to be passed, and the blocks that hang from it. */
void control_blocks_pass(Crossing *crossing, Address block);

/* The same, whenever control has crossed since. */
void control_blocks_update(Crossing *crossing, Address block);

/* A RAB whose operation is pending is updated at each return to the host, until it completes. */
void control_blocks_watch(Address rab);
void control_blocks_update_watched(Crossing *crossing);

extern size_t control_blocks_watched __attribute__((visibility("hidden")));
