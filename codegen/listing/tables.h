/* The symbol table, the psect synopsis and the closing summary. */
#pragma once

#include "codegen/listing/pages.h"

void listing_write_symbols(Pages *pages);
void listing_write_psects(Pages *pages);
void listing_write_summary(Pages *pages);

/* The width of a column of symbols: DEC's is narrow unless some name needs more. */
int listing_name_width(const Assembly *assembly);
