/* Tells from a file's first bytes whether it is an archive, which `macro32 unpack` reads. */
#pragma once

#include "base/text.h"

enum {
    ARCHIVE_SAMPLE_SIZE = 512 /* as many of the first bytes as are looked at */
};

typedef enum {
    ARCHIVE_NONE,
    ARCHIVE_SAVESET,
    ARCHIVE_TAPE, /* a SIMH tape image that starts with a volume label or a saveset's block */
    ARCHIVE_ZIP,
} ArchiveKind;

ArchiveKind archive_kind(Text first_bytes);

/* A message that says what the archive is and names `unpack`. NULL for any other file. */
const char *archive_kind_advice(Text first_bytes);
