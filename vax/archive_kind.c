#include "vax/archive_kind.h"

#include "base/bytes.h"

/* In the header of a saveset's block. */
enum {
    HEADER_SIZE = 256,
    AT_SUBSYSTEM = 4,
    AT_APPLICATION = 6,
    AT_STRUCTURE_LEVEL = 32,
    AT_BLOCK_SIZE = 40,
    BACKUP = 1, /* as subsystem and as application */
    STRUCTURE_LEVEL = 1,
};

enum {
    TAPE_LENGTH_SIZE = 4,
    TAPE_LABEL_SIZE = 80,
    ZIP_HEADER_SIZE = 30,
    ZIP_AT_METHOD = 8,
};

static bool starts_saveset(Text bytes)
{
    return bytes.length >= HEADER_SIZE && bytes_load16(bytes.start) == HEADER_SIZE &&
           bytes_load16(bytes.start + AT_SUBSYSTEM) == BACKUP &&
           bytes_load16(bytes.start + AT_APPLICATION) == BACKUP &&
           bytes.start[AT_STRUCTURE_LEVEL + 1] == STRUCTURE_LEVEL &&
           bytes_load32(bytes.start + AT_BLOCK_SIZE) > HEADER_SIZE;
}

/* A tape's record stands between two copies of its length. */
static bool starts_tape(Text bytes)
{
    Text length, label;
    if (!text_take(&bytes, TAPE_LENGTH_SIZE, &length))
        return false;
    if (starts_saveset(bytes))
        return bytes_load32(length.start) == bytes_load32(bytes.start + AT_BLOCK_SIZE);
    return bytes_load32(length.start) == TAPE_LABEL_SIZE &&
           text_take(&bytes, TAPE_LABEL_SIZE, &label) && memcmp(label.start, "VOL1", 4) == 0 &&
           text_equal(text_slice(bytes, 0, TAPE_LENGTH_SIZE), length);
}

static bool starts_zip(Text bytes)
{
    return bytes.length >= ZIP_HEADER_SIZE && memcmp(bytes.start, "PK\3\4", 4) == 0 &&
           bytes_load16(bytes.start + ZIP_AT_METHOD) <= UINT8_MAX;
}

ArchiveKind archive_kind(Text first_bytes)
{
    return starts_saveset(first_bytes) ? ARCHIVE_SAVESET
           : starts_tape(first_bytes)  ? ARCHIVE_TAPE
           : starts_zip(first_bytes)   ? ARCHIVE_ZIP
                                       : ARCHIVE_NONE;
}

const char *archive_kind_advice(Text first_bytes)
{
    static const char *const advice[] = {
        [ARCHIVE_SAVESET] = "this is a BACKUP saveset; 'macro32 unpack' gives the files in it",
        [ARCHIVE_TAPE] = "this is a tape image; 'macro32 unpack' gives the files in its savesets",
        [ARCHIVE_ZIP] = "this is a zip archive; 'macro32 unpack' gives the files in it",
    };
    return advice[archive_kind(first_bytes)];
}
