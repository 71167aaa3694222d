/* Both checks are taken with the fields for both set to zero: CRC-32 over the block, and CRC-16
 * over its header. After damage, the next block is found by its header, so that bytes which have
 * been lost or added cost only the blocks that they lie in. */
#include "archives/saveset/block.h"

#include <zlib.h>

#include "base/bytes.h"

enum {
    APPLICATION_DATA = 1,
    APPLICATION_PARITY = 2,
    FLAG_NO_CRC = 1,
    SEARCH_SIZE = 8 << 10,
    CRC_16_POLYNOMIAL = 0xA001,
};

/* In a SIMH tape image, a record stands between two copies of its length. */
enum {
    TAPE_LENGTH_SIZE = 4,
    TAPE_LENGTH_BITS = 0xFFFFFF, /* the rest flag a record that the drive could not read */
    TAPE_LABEL_SIZE = 80,
};
#define TAPE_GAP 0xFFFFFFFE
#define TAPE_END 0xFFFFFFFF

static void copy_without_checks(const char *header, uint8_t *copy)
{
    memcpy(copy, header, BLOCK_HEADER_SIZE);
    bytes_store32(copy + BLOCK_CRC, 0);
    bytes_store16(copy + BLOCK_CHECKSUM, 0);
}

static bool has_right_checksum(const char *header)
{
    uint8_t copy[BLOCK_HEADER_SIZE];
    copy_without_checks(header, copy);
    unsigned sum = 0;
    for (size_t bit = 0; bit < 8 * sizeof copy; bit++)
        sum = sum >> 1 ^ ((sum ^ copy[bit / 8] >> bit % 8) & 1 ? CRC_16_POLYNOMIAL : 0);
    return sum == bytes_load16(header + BLOCK_CHECKSUM);
}

static bool has_right_crc(Text block)
{
    uint8_t copy[BLOCK_HEADER_SIZE];
    copy_without_checks(block.start, copy);
    return crc32_z(crc32_z(0, copy, sizeof copy), (const Bytef *)block.start + sizeof copy,
                   block.length - sizeof copy) == bytes_load32(block.start + BLOCK_CRC);
}

/* Programs other than BACKUP may leave it out. */
static bool lacks_checksum(const BlockReader *reader, const char *header)
{
    return !reader->has_checksums && !bytes_load16(header + BLOCK_CHECKSUM);
}

static bool looks_like_header(const BlockReader *reader, Text bytes)
{
    if (bytes.length < BLOCK_HEADER_SIZE || bytes_load16(bytes.start) != BLOCK_HEADER_SIZE ||
        !bytes_load32(bytes.start + BLOCK_NUMBER))
        return false;
    unsigned application = bytes_load16(bytes.start + BLOCK_APPLICATION);
    size_t size = bytes_load32(bytes.start + BLOCK_SIZE);
    if (application == APPLICATION_PARITY)
        return reader->block_size;
    return application == APPLICATION_DATA &&
           (reader->block_size ? size == reader->block_size
                               : size > BLOCK_HEADER_SIZE && size <= BLOCK_LARGEST);
}

static bool is_sound_header(const BlockReader *reader, Text bytes)
{
    return looks_like_header(reader, bytes) &&
           (lacks_checksum(reader, bytes.start) || has_right_checksum(bytes.start));
}

uint64_t block_find_header(BlockReader *reader, uint64_t from, uint64_t limit)
{
    Medium *medium = reader->medium;
    Buffer bytes = {0};
    const char *found = NULL;
    for (; !found && from < limit && from < medium->size; from += SEARCH_SIZE) {
        Text window = medium_read(medium, from, SEARCH_SIZE + BLOCK_HEADER_SIZE, &bytes);
        for (size_t at = 0; !found && at < SEARCH_SIZE && at + BLOCK_HEADER_SIZE <= window.length;
             at++)
            if (is_sound_header(reader, (Text){window.start + at, BLOCK_HEADER_SIZE}))
                found = window.start + at;
    }
    uint64_t offset = found ? from - SEARCH_SIZE + (size_t)(found - bytes.data) : medium->size;
    buffer_free(&bytes);
    return offset;
}

/* A block whose CRC is right has a sound header too. */
static void judge(BlockReader *reader, Block *block)
{
    Text bytes = buffer_text(&block->bytes);
    block->kind = BLOCK_DAMAGED;
    block->number = 0;
    if (!looks_like_header(reader, bytes))
        return;
    bool is_parity = bytes_load16(bytes.start + BLOCK_APPLICATION) == APPLICATION_PARITY;
    size_t size = reader->block_size ?: bytes_load32(bytes.start + BLOCK_SIZE);
    bool has_crc = reader->has_crcs || (bytes_load32(bytes.start + BLOCK_CRC) &&
                                        !(bytes.start[BLOCK_FLAGS] & FLAG_NO_CRC));
    bool is_sound =
        bytes.length == size && (has_crc ? has_right_crc(bytes) : is_sound_header(reader, bytes));
    if (!is_sound && !is_sound_header(reader, bytes))
        return;
    block->number = bytes_load32(bytes.start + BLOCK_NUMBER);
    block->kind = !is_sound ? BLOCK_DAMAGED : is_parity ? BLOCK_PARITY : BLOCK_DATA;
    reader->block_size = size;
    reader->has_crcs = has_crc;
    reader->has_checksums |= bytes_load16(bytes.start + BLOCK_CHECKSUM) != 0;
}

static bool is_all_zeros(Text bytes)
{
    return !bytes.length ||
           (!bytes.start[0] && !memcmp(bytes.start, bytes.start + 1, bytes.length - 1));
}

/* The next block is most likely where it should be. What a transfer adds at the end is ignored. */
static void read_from_disk(BlockReader *reader, Block *block)
{
    Medium *medium = reader->medium;
    uint64_t start = reader->position;
    size_t size = reader->block_size;
    if (!size &&
        is_sound_header(reader, medium_read(medium, start, BLOCK_HEADER_SIZE, &block->bytes)))
        size = bytes_load32(block->bytes.data + BLOCK_SIZE);
    medium_read(medium, start, size ?: BLOCK_HEADER_SIZE, &block->bytes);
    judge(reader, block);
    reader->position += size;
    if (block->kind != BLOCK_DAMAGED)
        return;
    Buffer next = {0};
    if (!size ||
        !is_sound_header(reader, medium_read(medium, reader->position, BLOCK_HEADER_SIZE, &next)))
        reader->position = block_find_header(reader, start + 1, UINT64_MAX);
    buffer_free(&next);
    if (reader->position == medium->size && is_all_zeros(buffer_text(&block->bytes)))
        block->kind = BLOCK_END;
}

static uint32_t tape_length(BlockReader *reader, uint64_t offset, Buffer *room)
{
    Text length = medium_read(reader->medium, offset, TAPE_LENGTH_SIZE, room);
    return length.length == TAPE_LENGTH_SIZE ? bytes_load32(length.start) : TAPE_END;
}

static void read_from_tape(BlockReader *reader, Block *block)
{
    uint32_t word;
    do {
        word = tape_length(reader, reader->position, &block->bytes);
        reader->position += TAPE_LENGTH_SIZE;
    } while (word == TAPE_GAP);
    if (!word || word == TAPE_END) {
        block->kind = word ? BLOCK_END : BLOCK_TAPE_MARK;
        return;
    }
    uint64_t start = reader->position;
    size_t length = word & TAPE_LENGTH_BITS;
    bool is_framed = tape_length(reader, start + length + length % 2, &block->bytes) == word;
    medium_read(reader->medium, start, is_framed ? length : reader->block_size, &block->bytes);
    judge(reader, block);
    if (is_framed && length == TAPE_LABEL_SIZE)
        block->kind = BLOCK_LABEL;
    reader->position = start + length + length % 2 + TAPE_LENGTH_SIZE;
    if (!is_framed) {
        uint64_t next = block_find_header(reader, start + 1 + TAPE_LENGTH_SIZE, UINT64_MAX);
        reader->position = next == reader->medium->size ? next : next - TAPE_LENGTH_SIZE;
    }
}

void block_next(BlockReader *reader, Block *block)
{
    (reader->is_tape ? read_from_tape : read_from_disk)(reader, block);
}
