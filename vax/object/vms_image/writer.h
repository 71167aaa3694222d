/* Writes an image in VMS's format 0205, laid out as DEC's linker does it. */
#pragma once

#include "vax/object/image.h"

/* The image is fresh from a link for this format, so each import that is not undefined has a
 * library. Returns NULL, or why the format cannot hold it, as a clause. */
const char *vms_image_write(const Image *image, Buffer *out);
