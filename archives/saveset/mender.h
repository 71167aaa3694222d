/* Gives a saveset's data blocks in order, and rebuilds a damaged one from its group's parity. */
#pragma once

#include "archives/member.h"
#include "archives/saveset/block.h"

typedef struct {
    BlockReader reader;
    Receiver *receiver;
    unsigned group_size; /* the caller sets it from the summary; 0 without parity, or if unknown */

    /* Of the block that has been given. */
    Block block;
    bool is_doubtful;  /* it is damaged, and given as it is */
    bool follows_loss; /* data is missing before it */

    uint32_t expected;       /* the number of the next block; 0 at the start */
    BlockReader group_start; /* after the last parity block */
    uint32_t group_first;
    bool is_group_closed;
    BlockReader next_sound_at; /* where damage has been seen to end */
    uint32_t next_sound;
    uint64_t first_hash;
} Mender;

/* The reader stands at the saveset's first block. */
Mender mender_begin(BlockReader reader, Receiver *receiver);

/* False at the end of the saveset, with `follows_loss` set if that has come too soon. */
bool mender_next(Mender *mender);
