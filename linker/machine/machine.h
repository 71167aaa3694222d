/* Pass 2 of one module: the stack machine that runs its TIR commands. */
#pragma once

#include "linker/link.h"

/* Stores the module's code and data in the image, and its debug symbol table in `debug_table`. */
void machine_run(Link *link, const Module *module, Buffer *debug_table);
