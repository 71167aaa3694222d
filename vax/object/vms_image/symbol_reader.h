/* Reads the two symbol tables of a VMS image: the debug table, which gives modules, routines and
 * lines, and a shareable image's global table, which gives what it exports. */
#pragma once

#include "vax/object/image.h"

/* The image has its header and its segments. Whatever the debug table does not describe becomes
 * parts of a module with the image's name. Returns NULL, or what is wrong, as a clause. */
const char *vms_symbols_read(Text bytes, Image *image);
