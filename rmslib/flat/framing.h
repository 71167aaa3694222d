/* How the records of a sequential file lie among its bytes, in each record format. */
#pragma once

#include "rmslib/engine/engine.h"

/* The record at `offset`, or in the next block if the rest of this one is unused. RMS$_EOF at the
 * end, and RMS$_IRC if there is no whole record. A UDF record is `undefined_size` bytes, or for 0
 * a block. */
VmsStatus framing_read(RmsFile *file, uint64_t offset, size_t undefined_size, Found *found);

/* Where the whole records end: short of the file's size if it is damaged. */
uint64_t framing_sound_length(RmsFile *file);

/* The length without the zeros that a copy of whole blocks has after the last record. */
uint64_t framing_unpadded_length(RmsFile *file);

/* Where the FIX record with this number, from 1, belongs. */
uint64_t framing_fixed_offset(const RmsAttributes *attributes, uint64_t number);

/* Sets the file's scratch to the bytes to store at `offset`. The record starts `*lead` bytes into
 * them. */
VmsStatus framing_build(RmsFile *file, uint64_t offset, const RmsRequest *request, size_t *lead);

/* Whether a record of text, stored as these bytes, would read back as other than its first
 * `length`. */
bool framing_is_irregular(const RmsAttributes *attributes, Text stored, size_t length);
