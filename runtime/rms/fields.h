/* The layout of each RMS control block, for whoever checks one or shows it field by field. */
#pragma once

#include <stdint.h>

typedef enum {
    FIELD_NUMBER,
    FIELD_ADDRESS,
    FIELD_STRING, /* the address of text, whose length is in another field */
    FIELD_STATUS,
    FIELD_OPTIONS, /* any of `values`, as masks */
    FIELD_CHOICE,  /* one of `values` */
    FIELD_TIME,
    FIELD_BYTES,
    FIELD_WORDS,
    FIELD_COUNTED, /* a length byte and text, in place */
} FieldKind;

typedef struct {
    const char *name; /* the macros' keyword: "GET" */
    uint32_t value;
} FieldValue;

typedef struct {
    const char *name; /* "FAB$B_FAC" */
    uint8_t offset, size;
    FieldKind kind;
    const FieldValue *values;           /* ends with an empty entry */
    uint8_t length_offset, length_size; /* of a string's length */
} BlockField;

typedef struct {
    const char *name; /* "XABKEY" */
    uint8_t code;     /* the first byte: BID or COD */
    uint8_t shortest; /* the least that the second byte, BLN, may hold */

    /* Each list ends with an empty entry, and the second may be NULL. A field that would end past
     * BLN is not there: that is how a RAB differs from a RAB64, and an old XAB from a new one. */
    const BlockField *fields[2];
} BlockLayout;

/* The layout for a block's first byte, BID or COD. NULL if no control block has that code. */
const BlockLayout *block_layout(uint8_t code);
