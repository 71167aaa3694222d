#include "rmslib/convert/segments.h"

#include "base/bytes.h"

enum {
    FIRST = 1,
    LAST = 2,
};

const char *segments_add(Segments *segments, Text segment)
{
    Text word;
    if (!text_take(&segment, sizeof(uint16_t), &word) || bytes_load16(word.start) > (FIRST | LAST))
        return "it does not start with a Fortran segment's control word";
    bool is_first = word.start[0] & FIRST;
    if (is_first == segments->is_open)
        return is_first ? "its last segment is missing" : "its first segment is missing";
    if (is_first)
        segments->record.length = 0;
    if (segments->record.length + segment.length > SEGMENTS_LONGEST_RECORD)
        return "its segments have more than 256 MiB";
    buffer_append_text(&segments->record, segment);
    segments->is_open = !(word.start[0] & LAST);
    return NULL;
}
