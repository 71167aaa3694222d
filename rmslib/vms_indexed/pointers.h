/* Reads the RFAs in an alternate key's secondary index data records (SIDRs), in their order. */
#pragma once

#include "rmslib/vms_indexed/state.h"

typedef struct {
    VmsIndexed *file;
    size_t key_number;
    uint32_t next_bucket; /* 0 after the last */
    uint64_t bytes_left;  /* of the file: a chain that is longer runs in a circle */
    Text records, pointers;
} Pointers;

/* The file must be rewound, or read at a place, before it gives records again. */
Pointers pointers_begin(VmsIndexed *file, size_t key_number);

/* False at the end, and at anything that is not as it should be. */
bool pointers_next(Pointers *pointers, RmsAddress *address);
