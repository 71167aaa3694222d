/* Moves and joins images in memory. */
#pragma once

#include "vax/object/image.h"

/* Moves a shareable image from address 0 to `base`, and applies its relocations. */
void image_move(Image *image, uint32_t base);

/* Copies in the contents of an image that lies wholly above this one and needs no other. */
void image_append(Image *image, const Image *other);
