/* Reads our own way to write a layout: `id:long name:ascii(10) gap(2) at:time@16 v:float[3]`. */
#pragma once

#include "fields/layout/item.h"

/* False after a report. */
bool notation_read(Text source, ItemTree *tree);
