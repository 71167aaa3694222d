/* Reads the STRUCTURE declarations of VAX Fortran source. Fields are packed, as on a VAX. */
#pragma once

#include "fields/layout/item.h"

bool structure_recognise(Text source);

/* False after a report. */
bool structure_read(Text source, ItemTree *tree);
