/* Undoes what prologue 3 does to a record: key 0 is taken out and put first, and then the key, the
 * rest, or both may be compressed. */
#pragma once

#include "rmslib/vms_indexed/state.h"

/* Makes `record` what the program wrote, if it is wanted. With compressed keys, it must see each
 * entry but the RRVs, in order. */
VmsStatus expand_entry(VmsIndexed *file, const BucketEntry *entry, bool is_wanted);
