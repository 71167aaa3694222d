/* The listing of a message file or a command definition: numbered lines, some with a value. */
#pragma once

#include "base/array.h"
#include "project/reader.h"

typedef struct {
    uint32_t offset; /* of a word on the line */
    uint32_t value;
} ListedValue;

typedef ARRAY(ListedValue) ListedValues;

/* The values are in the order of the file. A line shows its first. */
void listing_append(const Reader *reader, const ListedValues *values, Buffer *out);
