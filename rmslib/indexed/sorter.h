/* Sorts any number of items by keys of one length, in bounded memory. Sorted runs wait in nameless
 * files, and are merged as they are taken. */
#pragma once

#include "base/array.h"
#include "rmslib/host/disk.h"

typedef struct {
    Disk disk;
    uint64_t offset;
    Text head; /* its next key and item; empty when it is used up */
} SorterRun;

/* Set the first two fields, and zero the rest. */
typedef struct {
    Disk *neighbour; /* the runs go into its folder */
    size_t key_length;

    Buffer keys; /* each with the offset of its item */
    Buffer items;
    ARRAY(SorterRun) runs;
    bool is_merging;
} Sorter;

/* Whether it should be emptied before more is added. */
bool sorter_is_full(const Sorter *sorter);

/* The item is `head` followed by `body`. After a failure the sorter holds what it did before. */
VmsStatus sorter_add(Sorter *sorter, const void *key, Text head, Text body);

/* Gives the items in order, then RMS$_EOF. Each lasts until the next call. */
VmsStatus sorter_take(Sorter *sorter, Text *item);

void sorter_free(Sorter *sorter);
