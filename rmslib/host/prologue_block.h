/* The first block of a relative or indexed file in VMS's layout. */
#pragma once

#include "rmslib/host/disk.h"

/* The last word of the block is the sum of the others. */
enum {
    PROLOGUE_CHECKSUM = 0x1FE
};

uint16_t prologue_checksum(const char *block);

/* Whether it is a whole block, with the right sum. */
bool prologue_is_sound(Text block);

/* Whether the block is the prologue of an indexed file in VMS's layout, as opposed to ours. */
bool prologue_is_of_indexed(Text block);
