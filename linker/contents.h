/* The bytes of the image while pass 2 stores them, and the longwords that the loader must finish.
 */
#pragma once

#include "linker/link.h"

void contents_start(Link *link);

/* Returns NULL, or why the bytes cannot be stored, as a clause. A later store replaces an earlier
 * one, and any patch that it touches. */
const char *contents_store(Link *link, uint32_t address, Text bytes);

/* Has the loader add an import's address to the longword that has just been stored. */
void contents_patch(Link *link, ImagePatch patch);

/* What has been stored so far; zero outside the image. `size` is at most 8. */
uint64_t contents_load(const Link *link, uint32_t address, size_t size);

/* Gives the image its segments and its patches. */
void contents_finish(Link *link);
