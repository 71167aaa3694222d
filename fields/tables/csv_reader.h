/* Reads the rows of a CSV file. */
#pragma once

#include "fields/tables/reading.h"

bool csv_reader_run(TableReading *reading);
