/* Drafts an interface file from the code of linked modules. */
#pragma once

#include "base/buffer.h"
#include "linker/relocation.h"

/* The link has imported every undefined symbol. */
void draft_write(const Image *image, const Relocation *relocation, Buffer *out);
