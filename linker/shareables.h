/* The shareable images that a link draws on: those among its inputs and, for VMS's format, the
 * built-in ones by their entry points. */
#pragma once

#include "linker/link.h"

/* Reads an input that is an image. The image being made needs it even if it uses none of it. */
void shareables_add(Link *link, const LinkerInput *input);

/* Whether one of those inputs defines the symbol. */
bool shareables_define(const Link *link, Text name);

/* For VMS's format, once the needed symbols are known: adds the built-in images that have any. */
void shareables_add_built_in(Link *link);

/* Gives a symbol that no module defines its value or its import. False if no image has it. */
bool shareables_resolve(Link *link, Global *global);

/* If an image has a global psect of this name for others to be laid over, an import of its start.
 * Else NULL. */
const Global *shareables_find_psect(Link *link, const Module *module, const ObjectPsect *psect);

void shareables_free(Link *link);
