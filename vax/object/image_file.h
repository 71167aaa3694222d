/* An image on disk, in our format or in VMS's. */
#pragma once

#include "vax/object/image.h"

/* Whether the bytes start as an image of either format and any version does. */
bool image_recognize(Text bytes);

/* Returns NULL, or what is wrong, as a clause: "it is cut short". An image that it accepts keeps
 * every promise of image.h, and nothing of `bytes`. Free it either way. */
const char *image_read(Text bytes, Image *image);

/* In the format that the image was linked for. Returns NULL, or why it cannot, as a clause. */
const char *image_write(const Image *image, Buffer *out);

/* The name by which other images know the one in this host file: "lib/sums.exe" is SUMS. */
Text image_name_of_file(const char *path, Arena *arena);
