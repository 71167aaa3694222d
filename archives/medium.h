/* An archive's bytes, read at any offset. */
#pragma once

#include "base/buffer.h"

typedef struct {
    int descriptor;
    uint64_t size;
    int error; /* of the first read that has failed */
} Medium;

/* Makes `bytes` those at the offset. They are fewer at the end, and after an error. */
Text medium_read(Medium *medium, uint64_t offset, size_t size, Buffer *bytes);

/* The first offset from this one on at which the mark stands, or the size. */
uint64_t medium_find(Medium *medium, uint64_t from, Text mark);
