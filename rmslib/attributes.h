/* What describes a file apart from its records. Codes and bits are VMS's own, from vax/vms.h.
 * The functions on keys are in key.c, and the others in rules.c. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "vax/messages.h"
#include "vax/time.h"

enum {
    RMS_BLOCK_SIZE = 512,
    RMS_LONGEST_RECORD = 32767,
    RMS_MOST_KEYS = 255,
    RMS_MOST_AREAS = 255,
    RMS_MOST_SEGMENTS = 8,
    RMS_LONGEST_KEY = 255,
    RMS_LARGEST_BUCKET = 63,
    RMS_NAME_SIZE = 32,
};

/* FOP=CTG and FOP=CBT. */
enum {
    RMS_CONTIGUOUS = 1,
    RMS_BEST_TRY = 2,
};

typedef struct {
    uint8_t type;  /* DTP: XAB$C_STG and so on */
    uint8_t flags; /* FLG: XAB$M_DUP, CHG, NUL; the compression bits are only remembered */
    uint8_t null_value;
    uint16_t positions[RMS_MOST_SEGMENTS];
    uint8_t sizes[RMS_MOST_SEGMENTS]; /* the first 0 ends the list */
    char name[RMS_NAME_SIZE];         /* KNM; need not end in NUL */

    /* For COL and DCOL: characters sort by their weights. An exact match compares the bytes. */
    uint8_t weights[256];
    char collation_name[RMS_NAME_SIZE];

    /* Checked and remembered, without effect. */
    uint8_t data_area, index_area, lowest_index_area, prologue; /* DAN, IAN, LAN, PROLOG */
    uint16_t data_fill, index_fill;                             /* DFL, IFL */
} RmsKey;

/* A part of an indexed file's allocation. */
typedef struct {
    uint32_t allocation; /* ALQ */
    uint16_t extension;  /* DEQ */
    uint8_t bucket_size; /* BKZ; 0 means the file's */
} RmsArea;

/* The dates, owner and protection, which a program may change at $CLOSE. A zero date means that
 * none is set. */
typedef struct {
    VmsTime created, revised, expires, backed_up;
    uint16_t revision;
    bool has_protection; /* otherwise it follows from the host's permissions */
    uint16_t protection; /* as XAB$W_PRO */
    uint32_t owner;      /* UIC */
} RmsHistory;

typedef struct {
    uint8_t organization;      /* ORG: FAB$C_SEQ, REL, IDX */
    uint8_t format;            /* RFM */
    uint8_t record_attributes; /* RAT */
    uint8_t control_size;      /* FSZ; for VFC, 0 means 2 */
    uint8_t bucket_size;       /* BKS; 0 means enough for a record, 2 or more if indexed */
    uint16_t record_size;      /* MRS */
    uint32_t last_number;      /* MRN; 0 means no limit */

    /* Remembered, without effect: allocation never changes a file's length. */
    uint32_t allocation;                               /* ALQ */
    uint16_t extension, global_buffers, version_limit; /* DEQ, GBC, VERLIMIT */
    uint8_t contiguity;                                /* RMS_CONTIGUOUS, RMS_BEST_TRY */
    uint8_t area_count;                                /* 0 means 1 */
    RmsArea areas[RMS_MOST_AREAS]; /* if there are several; read them through rms_area */

    RmsHistory history;

    const RmsKey *keys; /* by key of reference */
    size_t key_count;
} RmsAttributes;

/* RMS$_NORMAL if $CREATE accepts them. `*key` is the key at fault, for STV. */
VmsStatus rms_attributes_check(const RmsAttributes *attributes, uint32_t *key);

/* Area 0 takes the file's DEQ, and whatever part of its ALQ is not in the other areas. */
RmsArea rms_area(const RmsAttributes *attributes, uint8_t number);

/* TKS, NSG and MRL. */
size_t rms_key_size(const RmsKey *key);
size_t rms_key_segments(const RmsKey *key);
size_t rms_key_shortest_record(const RmsKey *key);
