#include "rmslib/convert/segments.h"

#include "base/bytes.h"

enum {
    FIRST = 1,
    LAST = 2,
};

const char *segments_follow(Text segment, bool *is_open)
{
    if (segment.length < SEGMENTS_WORD_SIZE || bytes_load16(segment.start) > (FIRST | LAST))
        return "it does not start with a Fortran segment's control word";
    bool is_first = segment.start[0] & FIRST;
    if (is_first == *is_open)
        return is_first ? "its last segment is missing" : "its first segment is missing";
    *is_open = !(segment.start[0] & LAST);
    return NULL;
}

const char *segments_add(Segments *segments, Text segment)
{
    if (!segments->is_open)
        segments->record.length = 0;
    const char *fault = segments_follow(segment, &segments->is_open);
    if (fault)
        return fault;
    segment = text_slice(segment, SEGMENTS_WORD_SIZE, SIZE_MAX);
    if (segments->record.length + segment.length > SEGMENTS_LONGEST_RECORD)
        return "its segments have more than 256 MiB";
    buffer_append_text(&segments->record, segment);
    return NULL;
}
