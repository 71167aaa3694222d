/* Joins the segments into which Fortran cuts the records of an unformatted sequential file. Each is
 * an RMS record that starts with a word: 1 for the first, 2 for the last, 3 for both, else 0. */
#pragma once

#include "base/buffer.h"

enum {
    SEGMENTS_WORD_SIZE = 2,
    SEGMENTS_LONGEST_RECORD = 256 << 20,
};

/* A zeroed Segments is ready for a file's first segment. */
typedef struct {
    Buffer record;
    bool is_open; /* the record has a first segment, and no last one yet */
} Segments;

/* Only checks that the segment may come next, and updates `is_open`. NULL, or what is wrong. */
const char *segments_follow(Text segment, bool *is_open);

/* Returns NULL, or what is wrong. Unless `is_open`, `record` is then whole. */
const char *segments_add(Segments *segments, Text segment);
