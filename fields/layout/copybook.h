/* Reads the record descriptions of a COBOL copybook or program, with VAX COBOL's sizes. */
#pragma once

#include "fields/layout/item.h"

bool copybook_recognise(Text source);

/* False after a report. */
bool copybook_read(Text source, ItemTree *tree);
