#include "rmslib/indexed/tree/summary.h"

#include <assert.h>

struct Summary {
    uint16_t count, common_length;
    char bytes[]; /* the common start, and then the rest of each value */
};

const Summary *summary_make(Arena *arena, Text values, size_t length)
{
    assert(values.length && values.length % length == 0);
    const char *first = values.start, *last = values.start + values.length - length;
    size_t count = values.length / length, common = 0;
    while (common < length && first[common] == last[common])
        common++;
    Summary *summary = arena_allocate(arena, sizeof *summary + common + count * (length - common));
    *summary = (Summary){(uint16_t)count, (uint16_t)common};
    char *to = mempcpy(summary->bytes, first, common);
    for (const char *value = first; value <= last; value += length)
        to = mempcpy(to, value + common, length - common);
    return summary;
}

bool summary_has(const Summary *summary, Text value)
{
    size_t common = summary->common_length, rest = value.length - common;
    if (memcmp(summary->bytes, value.start, common) != 0)
        return false;
    for (size_t low = 0, high = summary->count; low < high;) {
        size_t middle = (low + high) / 2;
        int order = memcmp(summary->bytes + common + middle * rest, value.start + common, rest);
        if (!order)
            return true;
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return false;
}
