/* How the records of a sequential file lie among its bytes, in each record format. */
#pragma once

#include "rmslib/engine/engine.h"

/* The record at `offset`, or in the next block if the rest of this one is unused. RMS$_EOF at the
 * end, and RMS$_IRC if there is no whole record. A UDF record is `undefined_size` bytes, or for 0
 * a block. */
VmsStatus framing_read(RmsFile *file, uint64_t offset, size_t undefined_size, Found *found);

/* Reads records from the offset `from`, and gives the offset at which the whole ones end: less than
 * the file's size if it is damaged. After `most` whole records, the rest are assumed to be
 * whole. */
VmsStatus framing_whole_length(RmsFile *file, uint64_t from, size_t most, uint64_t *length);

/* Whether a broken record here is one that a writer left unfinished when it died: the last, and
 * after the seal. */
bool framing_is_unfinished(const RmsFile *file, uint64_t offset);

/* If the file is a whole number of blocks and ends in zeros, the offset of the first of those
 * zeros. Otherwise, the file's size. */
VmsStatus framing_find_last_zeros(Disk *disk, uint64_t *offset);

/* The length without the zeros that a copy of whole blocks has after the last record. */
VmsStatus framing_unpadded_length(RmsFile *file, uint64_t *length);

/* For a FIX file that ends inside a record, where that record ends. Otherwise, the size. */
uint64_t framing_filled_length(const RmsAttributes *attributes, uint64_t size);

/* Where the FIX record with this number, from 1, belongs. */
uint64_t framing_fixed_offset(const RmsAttributes *attributes, uint64_t number);

/* Sets the file's scratch to the bytes to store at `offset`. The record starts `*lead` bytes into
 * them. */
VmsStatus framing_build(RmsFile *file, uint64_t offset, const RmsRequest *request, size_t *lead);

/* Whether a record of text, stored as these bytes, would read back as other than its first
 * `length`. */
bool framing_is_irregular(const RmsAttributes *attributes, Text stored, size_t length);
