/* Changes an input's records as they are read: joins Fortran's segments, or obeys carriage control.
 */
#pragma once

#include "cli/rms/tool.h"
#include "rmslib/convert/carriage.h"
#include "rmslib/convert/segments.h"

// clang-format off
#define INPUT_FILTER_OPTIONS \
    {"segmented", NULL, "join the segments of Fortran's unformatted records"}, \
    {"render", "KIND", "obey carriage control: the file's, fortran or print", .value_is_optional = true}
// clang-format on

typedef enum {
    FILTER_NONE,
    FILTER_SEGMENTS,
    FILTER_FORTRAN,
    FILTER_PRINT,
} FilterKind;

typedef struct {
    FilterKind kind;
    Segments segments;
    Carriage carriage;
    bool has_ended;
    const char *fault; /* after RMS$_IRC, if it is the filter's own */
} Filter;

/* Takes the options, and makes `attributes` those of the records that it will give. */
ExitStatus filter_choose(Invocation *invocation, RmsAttributes *attributes, Filter *filter);

typedef VmsStatus FilterSource(void *context, RmsRecord *record);

/* RMS$_EOF after the last. */
VmsStatus filter_next(Filter *filter, FilterSource *source, void *context, RmsRecord *record);

/* For the start of the file. It also frees all that the filter holds. */
void filter_reset(Filter *filter);
