/* Gives the image its names and source lines, from the globals and the debug symbol tables. */
#pragma once

#include "linker/link.h"

/* Reads a module's table, and keeps it too if the image is for VMS. */
void debug_info_add_module(Link *link, const Module *module, Text table);

/* Adds the globals, and sorts the symbols and the lines. */
void debug_info_finish(Link *link);
