/* Gathers the modules' psects by name, and gives them addresses as DEC's linker does. */
#pragma once

#include "linker/link.h"

void layout_add_psect(Link *link, Module *module, const ObjectPsect *declared);

/* Fills in the sections and the image's parts, and leaves the psects in order of address. False if
 * they do not fit. */
bool layout_place(Link *link);

/* Whether a module has declared a global psect of this name. */
bool layout_has_psect(const Link *link, Text name);
