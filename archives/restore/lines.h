/* Makes Linux text of a VMS text file's bytes. */
#pragma once

#include "archives/member.h"
#include "archives/restore/spool.h"

typedef enum {
    LINES_WRITTEN,
    LINES_NOT_NEEDED, /* it is no text, or is Linux text already, or would lose by the change */
    LINES_IRREGULAR,  /* it is text, but only RMS can keep some of its records exactly */
    LINES_BROKEN,     /* the bytes are not records of the format that the attributes give */
} LinesOutcome;

/* Of a damaged file, what still looks like lines is kept. */
LinesOutcome lines_write(Spool *bytes, const Member *member, bool is_damaged, Spool *lines);

/* For a file of variable or VFC records. */
typedef struct {
    Spool *bytes;
    const RmsAttributes *attributes;
    uint64_t offset;
    bool is_broken;
} RecordWalk;

/* False at the end, and if the records are broken. A record comes with its control bytes. */
bool lines_next_record(RecordWalk *walk, Text *record);
