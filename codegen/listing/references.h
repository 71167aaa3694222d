/* The cross reference: where each name is defined and used. */
#pragma once

#include "codegen/listing/pages.h"

void listing_write_references(Pages *pages);
