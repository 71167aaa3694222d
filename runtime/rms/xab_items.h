/* The item lists of XABITM. They concern networks, caches and Files-11 volumes, so a setting has no
 * effect, and sensing gives what a plain local file has. */
#pragma once

#include "runtime/rms/xab.h"

/* Does what the chain's XABITMs ask. They can set an item only if `takes_settings`. */
void xab_apply_items(Service *service, const XabChain *chain, bool takes_settings,
                     bool is_directory);
