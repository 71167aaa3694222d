/* Turns a linked image and its interface into an ELF object for a C or Fortran program. */
#pragma once

#include "host/interface/interface.h"
#include "linker/relocation.h"

/* What to ask of the link. It keeps the interface's names. */
Relocation host_object_wants(const Interface *interface);

/* Checks the interface against the image, and appends the object. False after a report. */
bool host_object_write(const Interface *interface, const Image *image, const Relocation *relocation,
                       Diagnostics *diagnostics, Buffer *out);
