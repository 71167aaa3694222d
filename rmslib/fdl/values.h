/* Reads the value of an FDL attribute, and stores it. */
#pragma once

#include "rmslib/fdl/read.h"

/* `at` lies in the line that is being read. */
__attribute__((format(printf, 3, 4))) void fdl_fail(FdlReader *reader, Text at, const char *format,
                                                    ...);

bool fdl_parse_number(Text text, uint64_t *number);

void fdl_set_attribute(FdlReader *reader, const FdlAttribute *attribute, Text value);
