/* Variable-length and VFC records as they lie on a VMS disk: a count word, that many bytes, and a
 * pad to an even offset. */
#pragma once

#include "base/bytes.h"
#include "base/text.h"

enum {
    COUNTED_COUNT_SIZE = 2,
    COUNTED_END_OF_BLOCK = 0xFFFF, /* in place of a count: the next record starts a block */
    COUNTED_BLOCK_SIZE = 512,
    COUNTED_CONTROL_SIZE = 2, /* the usual VFC control field: carriage control, or a line number */
};

typedef struct {
    size_t start; /* the offset of its count */
    size_t count;
    Text data; /* shorter than `count` if the bytes end within it */
} CountedRecord;

/* Gives the record at `*position` in a file's first bytes, and moves past it, perhaps beyond their
 * end. False if no count is left. */
static inline bool counted_next_record(Text bytes, size_t *position, CountedRecord *record)
{
    while (*position + COUNTED_COUNT_SIZE <= bytes.length) {
        size_t start = *position, count = bytes_load16(bytes.start + start);
        if (count == COUNTED_END_OF_BLOCK) {
            *position += COUNTED_BLOCK_SIZE - start % COUNTED_BLOCK_SIZE;
            continue;
        }
        *position += COUNTED_COUNT_SIZE + count + count % 2;
        *record =
            (CountedRecord){start, count, text_slice(bytes, start + COUNTED_COUNT_SIZE, count)};
        return true;
    }
    return false;
}
