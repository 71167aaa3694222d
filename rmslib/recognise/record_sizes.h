/* Guesses the size of fixed records from how their columns repeat. */
#pragma once

#include <stdint.h>

#include "base/text.h"

typedef struct {
    unsigned items[3]; /* the likeliest first */
    size_t count;
    bool is_evident; /* the first size aligns columns better than chance would */
} RecordSizes;

/* `first` are the first bytes of a file of this size. */
RecordSizes record_sizes_likely(Text first, uint64_t size);
