/* Objects and images, decoded for a person to read. */
#pragma once

#include "vax/object/image.h"

/* Appends every record of one module, which object_next_module has accepted. */
void dump_records(Text module, Buffer *out);

/* Appends the image's modules, imports and symbols. */
void dump_tables(const Image *image, Buffer *out);

/* Appends each psect's code and data as MACRO-32, at its addresses or at offsets in the psect. */
void dump_contents(const Image *image, bool shows_offsets, Buffer *out);
