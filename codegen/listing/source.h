/* The table of contents, and the source lines with their code and messages. */
#pragma once

#include "codegen/listing/pages.h"

void listing_write_source(Pages *pages);
