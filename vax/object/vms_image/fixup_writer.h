/* Makes the fix-up section of a VMS image from its patches and relocations. */
#pragma once

#include "vax/object/image.h"

/* Appends the section, in whole pages, which is to lie at `address`. `memory` holds the image's
 * bytes by address; the operands and longwords that refer to imports are finished there. */
void vms_fixups_write(const Image *image, uint32_t address, char *memory, Buffer *section);

/* Whether the loader must write into the segment. */
bool vms_fixups_touch(const Image *image, const ImageSegment *segment);
