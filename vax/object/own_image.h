/* An image in our own format, which docs/linking.md describes. image_file.h has the contracts. */
#pragma once

#include "vax/object/image.h"

bool own_image_recognize(Text bytes);
const char *own_image_read(Text bytes, Image *image);
void own_image_write(const Image *image, Buffer *out);

/* FNV-1a. An image ends with that of the rest, so that an accident does not run as wrong code. */
uint32_t image_checksum(Text bytes);
