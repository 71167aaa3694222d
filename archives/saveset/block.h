/* A saveset's blocks as they lie on a disk or a tape, sound or not. */
#pragma once

#include "archives/medium.h"

/* Offsets in a block's header. */
enum {
    BLOCK_APPLICATION = 6,
    BLOCK_NUMBER = 8,
    BLOCK_FIRST_IN_PARITY = 32, /* the bytes before this are a parity block's own */
    BLOCK_VOLUME = 34,
    BLOCK_CRC = 36,
    BLOCK_SIZE = 40,
    BLOCK_FLAGS = 44,
    BLOCK_FILE_NAME = 92, /* counted; this and the next are of the file that goes on in the block */
    BLOCK_FILE_TYPES = 220,
    BLOCK_FILE_BUCKET_SIZE = 224,
    BLOCK_CHECKSUM = 254,
    BLOCK_HEADER_SIZE = 256,
    BLOCK_LARGEST = 1 << 20,
};

typedef enum {
    BLOCK_DATA,
    BLOCK_PARITY,  /* the exclusive or of the blocks since the last such one */
    BLOCK_DAMAGED, /* or cut short */
    BLOCK_LABEL,
    BLOCK_TAPE_MARK,
    BLOCK_END,
} BlockKind;

typedef struct {
    BlockKind kind;
    Buffer bytes;
    uint32_t number; /* from 1; 0 if the header is damaged */
} Block;

/* A copy of one goes on from the same place. */
typedef struct {
    Medium *medium;
    bool is_tape;
    uint64_t position;
    size_t block_size;            /* 0 until a sound header has told it */
    bool has_crcs, has_checksums; /* a block has had one, so all must */
} BlockReader;

void block_next(BlockReader *reader, Block *block);

/* The offset of the first sound header from `from` up to `limit`, or else the medium's size. */
uint64_t block_find_header(BlockReader *reader, uint64_t from, uint64_t limit);
