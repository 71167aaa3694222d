/* Reads an indexed file in VMS's own layout, in the order of key 0. docs/storage.md has the layout.
 * Only the prologue and the data buckets of key 0 are looked at. catalogue.h gives the other
 * orders.
 */
#pragma once

#include "rmslib/rms.h"

typedef struct VmsIndexed VmsIndexed;

/* VMS keeps the record format, size and attributes outside the file. They are taken from `stated`,
 * or if that is NULL from the buckets: RMS$_RFM if those leave open where a record starts.
 * Compressed records, whether fixed or not, read as variable ones. Whatever the status, close
 * `*result`. */
VmsStatus vms_indexed_open(const char *path, const RmsAttributes *stated, VmsIndexed **result);

/* Without a history. They last until the file is closed. */
const RmsAttributes *vms_indexed_attributes(const VmsIndexed *file);

/* The record lasts until the next call, and has the RFA that it had on VMS. Do not go on after a
 * failure: RMS$_EOF, RMS$_SUPPORT for a variant that is not implemented, or damage. */
VmsStatus vms_indexed_next(VmsIndexed *file, RmsRecord *record);

void vms_indexed_rewind(VmsIndexed *file);

/* Words for the last failure, with its block; NULL if the status says all. */
const char *vms_indexed_problem(const VmsIndexed *file);

void vms_indexed_close(VmsIndexed *file);

/* Reads again a record that vms_indexed_next has given, by its bucket and its offset in that. */
VmsStatus vms_indexed_read_at(VmsIndexed *file, uint32_t block, size_t at, RmsRecord *record);
