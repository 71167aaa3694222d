#include "rmslib/host/prologue_block.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "rmslib/attributes.h"
#include "vax/vms.h"

uint16_t prologue_checksum(const char *block)
{
    uint16_t sum = 0;
    for (size_t at = 0; at < PROLOGUE_CHECKSUM; at += 2)
        sum += bytes_load16(block + at);
    return sum;
}

bool prologue_is_sound(Text block)
{
    return block.length >= RMS_BLOCK_SIZE &&
           bytes_load16(block.start + PROLOGUE_CHECKSUM) == prologue_checksum(block.start);
}

/* The block begins with the descriptor of key 0, and goes on to say where the areas' are. */
bool prologue_is_of_indexed(Text block)
{
    static const struct {
        uint8_t offset, lowest, highest;
    } fields[] = {
        {KEY$B_IDXBKTSZ, 1, RMS_LARGEST_BUCKET},
        {KEY$B_DATBKTSZ, 1, RMS_LARGEST_BUCKET},
        {KEY$B_SEGMENTS, 1, RMS_MOST_SEGMENTS},
        {KEY$B_KEYSZ, 1, RMS_LONGEST_KEY},
        {KEY$B_KEYREF, 0, 0},
        {PLG$B_AVBN, 2, UINT8_MAX},
        {PLG$B_AMAX, 1, RMS_MOST_AREAS},
        {PLG$W_VER_NO, PLG$C_VER_NO, PLG$C_VER_3},
        {PLG$W_VER_NO + 1, 0, 0},
    };
    if (!prologue_is_sound(block))
        return false;
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        uint8_t value = (uint8_t)block.start[fields[i].offset];
        if (value < fields[i].lowest || value > fields[i].highest)
            return false;
    }
    return true;
}
