/* Event flags. The common clusters are common only within this process. */
#pragma once

#include "runtime/core/call.h"

enum {
    LONGEST_CLUSTER_NAME = 15
};

/* Each returns SS$_WASSET, SS$_WASCLR, SS$_ILLEFC or SS$_UNASEFC. A read gives the whole cluster.
 */
VmsStatus event_flag_set(Runtime *runtime, uint32_t flag);
VmsStatus event_flag_clear(Runtime *runtime, uint32_t flag);
VmsStatus event_flag_read(Runtime *runtime, uint32_t flag, uint32_t *flags);

/* Wait for the flag, or for any or all of the flags that the mask selects in its cluster. */
VmsStatus event_flag_wait(Call *call, uint32_t flag);
VmsStatus event_flag_wait_for_mask(Call *call, uint32_t flag, uint32_t mask, bool needs_all);

/* Whether the flag is in cluster 2 or 3, as the next two functions require. */
bool event_flag_is_common(uint32_t flag);

/* $ASCEFC and $DACEFC. The process lacks the privilege to create a permanent cluster. */
VmsStatus event_cluster_associate(Runtime *runtime, uint32_t flag, Text name, bool is_permanent);
void event_cluster_dissociate(Runtime *runtime, uint32_t flag);
