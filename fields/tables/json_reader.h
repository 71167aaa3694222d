/* Reads rows from JSON: objects one after another, or in an array. */
#pragma once

#include "fields/tables/reading.h"

bool json_reader_run(TableReading *reading);
