/* The records of a file in VMS's layout, in the order of any key and by RFA. Each order is built in
 * memory from the records themselves when it is first wanted, so no answer rests on VMS's indexes.
 * They tell only in which order the duplicates of an alternate key were written. */
#pragma once

#include "rmslib/key.h"
#include "rmslib/vms_indexed/vms_indexed.h"

typedef struct Catalogue Catalogue;

/* It moves through the file, which the caller must not also do. */
Catalogue *catalogue_new(VmsIndexed *file);

/* NULL is ignored. */
void catalogue_free(Catalogue *catalogue);

/* Builds the order. If the file is damaged, that of key 0 has the records before the damage, and
 * any other fails. */
VmsStatus catalogue_prepare(Catalogue *catalogue, size_t key_number);

/* Whether some duplicates are in the order of key 0, as VMS's index does not lead to them. */
bool catalogue_lacks_order(const Catalogue *catalogue, size_t key_number);

#define CATALOGUE_LACKS_ORDER                                                                      \
    "the index of key %zu is damaged or incomplete, so its duplicates may not come in the order "  \
    "in which they were written"

/* The rest are for an order that has been prepared. Places in it count from 0. */

/* The place of the first entry that is not below the bound. */
size_t catalogue_seek(const Catalogue *catalogue, size_t key_number, Text bound);

/* Empty past the end. */
Text catalogue_entry(const Catalogue *catalogue, size_t key_number, size_t place);

/* Past the end, RMS$_EOF or the damage. The record lasts until the next call. */
VmsStatus catalogue_read(Catalogue *catalogue, size_t key_number, size_t place, RmsRecord *record);

/* Finds the place in key 0's order. RMS$_RFA if there is no such record. */
VmsStatus catalogue_find_address(Catalogue *catalogue, RmsAddress address, size_t *place);
