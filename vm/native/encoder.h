/* Encodes x86-64 instructions through Zydis.
 *
 * Zydis searches its tables for each instruction, which takes longer than all the rest of
 * compiling. So each encoding is kept, and serves again for instructions that differ only in their
 * displacements and constants of four bytes. */
#pragma once

#include <Zydis/Mnemonic.h>

#include "vm/native/place.h"

enum {
    ENCODER_MOST_OPERANDS = 3,
    ENCODER_ROOM = 16, /* for any instruction */
    ENCODER_BUCKETS = 2048,
    ENCODER_MOST_KEPT = 4096,
};

typedef struct {
    uint64_t shapes[ENCODER_MOST_OPERANDS];
    uint16_t mnemonic;
    uint16_t next; /* in the same bucket */
    uint8_t length;
    uint8_t value_offsets[ENCODER_MOST_OPERANDS]; /* of the values that may differ, or else zero */
    uint8_t bytes[ENCODER_ROOM];
} Encoding;

typedef struct {
    void *function; /* Zydis's */
    unsigned count;
    uint16_t buckets[ENCODER_BUCKETS]; /* one more than an index */
    Encoding kept[ENCODER_MOST_KEPT];
} Encoder;

/* Loads Zydis. False if it is absent, or the processor lacks an extension that is needed. */
bool encoder_open(Encoder *encoder);

/* Gives the length, or zero if there is no such instruction. A label's four bytes come last, and
 * are left zero. */
unsigned encoder_encode(Encoder *encoder, ZydisMnemonic mnemonic, const Place *operands,
                        unsigned count, uint8_t bytes[ENCODER_ROOM]);
