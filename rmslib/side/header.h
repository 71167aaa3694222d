/* The header of a side file, in each version. docs/side-files.md has the layouts. It fits a sector,
 * so it is rewritten in place. */
#pragma once

#include "base/text.h"
#include "rmslib/attributes.h"

enum {
    SIDE_HEADER_SIZE = 232,
    SIDE_HEAD_SIZE = 32,
    SIDE_VERSION = 2,
};

/* What may have happened to the data file since its seal was taken. */
typedef enum {
    SIDE_REWRITING, /* a writer has it open, or has died; it may have changed any byte */
    SIDE_CLOSED,    /* nothing */
    SIDE_APPENDING, /* a writer has it open, or has died; it has only added to the end */
    SIDE_EMPTY, /* a writer has it open, or has died; it was empty, and nothing is written yet */
} SideState;

/* What the data file was like at a moment when all of it had been synced. If it was empty, the
 * head is the start of the first write after that, filled up with zeros. */
typedef struct {
    uint64_t length, fingerprint;
    char head[SIDE_HEAD_SIZE];
} Seal;

typedef struct {
    uint64_t start, end;
} Stretch;

typedef struct {
    uint32_t version; /* as it was read; only the latest is written */
    uint8_t state;
    bool is_temporary; /* the file is Linux text, and needs a side file only for the journal */
    bool is_assumed;   /* nobody has stated the record format */
    bool
        is_without_list; /* in an extended attribute, which had no room for the irregular records */
    Seal seal;
    uint64_t padding;    /* zeros that end the file and are no records */
    Stretch append;      /* the last that a sharing writer has begun */
    uint64_t journal_at; /* in the side file, while a record is rewritten; else 0 */
} SideHeader;

/* RMS$_IFA if it is damaged, and RMS$_PLV if it is of a later version. */
VmsStatus header_decode(Text bytes, SideHeader *header, RmsAttributes *attributes);

void header_encode(char bytes[SIDE_HEADER_SIZE], const SideHeader *header,
                   const RmsAttributes *attributes);
