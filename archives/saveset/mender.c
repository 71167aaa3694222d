/* Blocks are numbered without gaps. BACKUP writes a block again if a tape has not taken it, so a
 * damaged block is no loss until the next sound one shows that a number is missing. Then the whole
 * group is read once more: the exclusive or of its other blocks is the missing one. */
#include "archives/saveset/mender.h"

#include "base/bytes.h"
#include "rmslib/host/hash.h"

enum {
    LARGEST_GROUP = 100,
};

Mender mender_begin(BlockReader reader, Receiver *receiver)
{
    return (Mender){reader, receiver, .group_start = reader};
}

static bool is_in_saveset(const Block *block)
{
    return block->kind == BLOCK_DATA || block->kind == BLOCK_PARITY || block->kind == BLOCK_DAMAGED;
}

static bool is_parity_number(const Mender *mender, uint32_t number)
{
    return mender->group_size && number % (mender->group_size + 1) == 0;
}

static void begin_group(Mender *mender, uint32_t first)
{
    mender->group_start = mender->reader;
    mender->group_first = first;
}

/* Leaves the missing block in `sum`. */
static bool sum_group(const Mender *mender, Buffer *sum)
{
    BlockReader reader = mender->group_start;
    Block block = {0};
    uint32_t next = mender->group_first;
    bool is_whole = false;
    for (unsigned count = 0; count < 2 * LARGEST_GROUP && !is_whole; count++) {
        next += next == mender->expected;
        block_next(&reader, &block);
        if (!is_in_saveset(&block) || (block.kind != BLOCK_DAMAGED && block.number > next))
            break;
        if (block.kind == BLOCK_DAMAGED || block.number < next)
            continue;
        if (!sum->length)
            buffer_fill(sum, 0, block.bytes.length);
        for (size_t at = BLOCK_FIRST_IN_PARITY; at < sum->length; at++)
            sum->data[at] ^= block.bytes.data[at];
        is_whole = block.kind == BLOCK_PARITY;
        next++;
    }
    buffer_free(&block.bytes);
    return is_whole && next > mender->expected &&
           bytes_load32(sum->data + BLOCK_SIZE) == sum->length;
}

static bool rebuild(Mender *mender)
{
    Buffer sum = {0};
    bool is_rebuilt = sum_group(mender, &sum);
    if (is_rebuilt) {
        member_report(mender->receiver, SEVERITY_WARNING,
                      "block %u is damaged, and has been rebuilt from its group's parity block",
                      mender->expected++);
        mender->block.bytes.length = 0;
        buffer_append_text(&mender->block.bytes, buffer_text(&sum));
    }
    buffer_free(&sum);
    return is_rebuilt;
}

/* Looks ahead, past damage and repeats, for the number of the next sound block; 0 if there is none.
 * `*reader` is left before that block, or before the end. */
static uint32_t find_sound_block(const Mender *mender, BlockReader *reader)
{
    Block block = {0};
    for (BlockReader ahead = *reader;; *reader = ahead) {
        block_next(&ahead, &block);
        if (!is_in_saveset(&block) ||
            (block.kind != BLOCK_DAMAGED && block.number >= mender->expected))
            break;
    }
    buffer_free(&block.bytes);
    return is_in_saveset(&block) ? block.number : 0;
}

static bool is_damaged_parity(const Mender *mender)
{
    const Block *block = &mender->block;
    return is_parity_number(mender, mender->expected) ||
           (block->number == mender->expected && block->bytes.data[BLOCK_APPLICATION] != 1);
}

/* The block in hand is not the expected one, or is damaged. `before` stands before it. True if the
 * mender now has a block to give. */
static bool mend(Mender *mender, BlockReader before)
{
    const Block *block = &mender->block;
    bool is_own = block->number == mender->expected;
    if (mender->next_sound_at.position <= before.position) { /* or it is known already */
        mender->next_sound_at = before;
        mender->next_sound = find_sound_block(mender, &mender->next_sound_at);
    }
    if (mender->next_sound == mender->expected) {
        mender->reader = mender->next_sound_at;
        return false;
    }
    if (block->number > mender->expected)
        mender->reader = before; /* its turn will come */
    if (is_damaged_parity(mender)) {
        member_report(mender->receiver, SEVERITY_WARNING,
                      "block %u is damaged, but it held only parity", mender->expected);
        mender->is_group_closed = true;
        begin_group(mender, ++mender->expected);
        return false;
    }
    if (mender->next_sound == mender->expected + 1 && rebuild(mender))
        return true;
    if (is_own) {
        member_report(mender->receiver, SEVERITY_ERROR, "block %u %s", mender->expected++,
                      block->bytes.length < mender->reader.block_size ? "is cut short"
                                                                      : "has a wrong CRC");
        return mender->is_doubtful = true;
    }
    mender->follows_loss = true;
    if (block->number > mender->expected) {
        member_report(
            mender->receiver, SEVERITY_ERROR,
            "%u block%s lost from block %u on, with the names of any files that start there",
            block->number - mender->expected,
            block->number - mender->expected == 1 ? " is" : "s are", mender->expected);
        mender->expected = block->number;
    }
    return false;
}

static void report_end(Mender *mender)
{
    bool is_cut = mender->follows_loss || (mender->group_size && !mender->is_group_closed);
    if (is_cut)
        member_report(
            mender->receiver, SEVERITY_ERROR,
            "the saveset is cut short or unreadable from block %u on; any files there are lost",
            mender->expected);
    mender->follows_loss = is_cut;
}

/* The blocks of a later volume are numbered on from those of the one before. */
static void settle_first_number(Mender *mender)
{
    const Block *block = &mender->block;
    bool is_later = block->kind == BLOCK_DATA && bytes_load16(block->bytes.data + BLOCK_VOLUME) > 1;
    if (is_later)
        member_report(mender->receiver, SEVERITY_WARNING, "this is volume %u of a saveset",
                      bytes_load16(block->bytes.data + BLOCK_VOLUME));
    mender->expected = mender->group_first = is_later ? block->number : 1;
}

/* A first block that is written again is the same as before. */
static bool starts_another(Mender *mender)
{
    if (mender->block.number != 1)
        return false;
    uint64_t before = mender->first_hash;
    mender->first_hash = hash_bytes(0, buffer_text(&mender->block.bytes));
    return mender->expected > 2 || (mender->expected == 2 && before != mender->first_hash);
}

bool mender_next(Mender *mender)
{
    Block *block = &mender->block;
    mender->is_doubtful = mender->follows_loss = false;
    for (;;) {
        BlockReader before = mender->reader;
        block_next(&mender->reader, block);
        bool is_sound = block->kind == BLOCK_DATA || block->kind == BLOCK_PARITY;
        if (!is_in_saveset(block) || (is_sound && starts_another(mender))) {
            mender->reader = before;
            report_end(mender);
            return false;
        }
        if (!mender->expected)
            settle_first_number(mender);
        if (is_sound && block->number < mender->expected)
            continue;
        bool is_given = block->kind == BLOCK_DATA;
        if (is_sound && block->number == mender->expected) {
            mender->expected++;
            mender->is_group_closed = !is_given;
            if (!is_given)
                begin_group(mender, mender->expected);
        } else {
            is_given = mend(mender, before);
        }
        if (is_given) {
            mender->is_group_closed = false;
            return true;
        }
    }
}
