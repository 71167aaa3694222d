/* Reads an executable or shareable image in VMS's own format. */
#pragma once

#include "vax/object/image.h"

/* Whether the bytes start as a VAX/VMS image of any format does. */
bool vms_image_recognize(Text bytes);

/* If the bytes are a program for another processor, a clause that says which; else NULL. */
const char *vms_image_other_processor(Text bytes);

/* Fills an empty image. Returns NULL, or what is wrong, as a clause. */
const char *vms_image_read(Text bytes, Image *image);
