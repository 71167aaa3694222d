/* Follows the chain of data buckets, and finds the entries in each. */
#pragma once

#include "rmslib/vms_indexed/state.h"

/* The chain of key 0's data buckets. RMS$_EOF comes after the last. */
void bucket_rewind(VmsIndexed *file);
VmsStatus bucket_advance(VmsIndexed *file);

/* Goes to a bucket by itself, outside the chain. */
VmsStatus bucket_load(VmsIndexed *file, uint32_t block);

/* The entry at that offset in the present bucket, given the file's or a supposed `bare_size`. */
VmsStatus bucket_entry(VmsIndexed *file, size_t at, size_t bare_size, BucketEntry *entry);
