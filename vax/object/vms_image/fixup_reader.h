/* Turns the fix-up section of a VMS image into imports, patches and relocations. */
#pragma once

#include "vax/object/image.h"

/* The image has its header, its segments and its references. Only format 0205 `has_names` of the
 * shareable images in this section. Returns NULL, or what is wrong, as a clause. */
const char *vms_fixups_read(Image *image, bool has_names);
