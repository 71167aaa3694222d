#include "rmslib/indexed/store/header.h"

enum {
    PAGE_SIZE_OFFSET = 16,
    WRITE_VERSION_OFFSET = 18,
    READ_VERSION_OFFSET = 19,
    RESERVED_SIZE_OFFSET = 20,
    SMALLEST_PAGE = 512,
    LARGEST_PAGE = 65536, /* which is stored as 1 */
    LEAST_USABLE = 480,

    FORMAT_JOURNAL = 1,
    FORMAT_WAL = 2,
    FORMAT_BARRED = 3, /* SQLite does not write, or read, a file whose format is above 2 */
};

/* A negative user_version says that the tables alone are not the whole file. */
static const struct {
    char write_version, read_version;
    int32_t user_version;
} states[STATE_COUNT] = {
    [STATE_PLAIN] = {FORMAT_JOURNAL, FORMAT_JOURNAL, HEADER_VERSION},
    [STATE_LOGGING] = {FORMAT_BARRED, FORMAT_JOURNAL, -HEADER_VERSION},
    [STATE_COPYING] = {FORMAT_BARRED, FORMAT_BARRED, -HEADER_VERSION},
    [STATE_EXPORTED] = {FORMAT_JOURNAL, FORMAT_JOURNAL, -HEADER_VERSION},
    [STATE_WAL] = {FORMAT_WAL, FORMAT_WAL, HEADER_VERSION},
};

bool header_is_recognised(Text start)
{
    static const char magic[] = "SQLite format 3";
    return start.length >= HEADER_APPLICATION + sizeof(uint32_t) &&
           memcmp(start.start, magic, sizeof magic) == 0 &&
           io_load32(start.start + HEADER_APPLICATION) == HEADER_APPLICATION_ID;
}

size_t header_page_size(const Header *header)
{
    size_t size = io_load32(header->bytes + PAGE_SIZE_OFFSET) >> 16;
    if (size == 1)
        return LARGEST_PAGE;
    return size >= SMALLEST_PAGE && !(size & (size - 1)) ? size : 0;
}

size_t header_usable_size(const Header *header)
{
    return header_page_size(header) - (uint8_t)header->bytes[RESERVED_SIZE_OFFSET];
}

VmsStatus header_check(const Header *header, FileState *state)
{
    int32_t version = (int32_t)header_get(header, HEADER_USER_VERSION);
    if (!header_is_recognised((Text){header->bytes, HEADER_SIZE}) || !header_page_size(header) ||
        header_usable_size(header) < LEAST_USABLE)
        return RMS$_PLG;
    for (*state = 0; *state < STATE_COUNT; ++*state)
        if (states[*state].write_version == header->bytes[WRITE_VERSION_OFFSET] &&
            states[*state].read_version == header->bytes[READ_VERSION_OFFSET] &&
            states[*state].user_version == version)
            return RMS$_NORMAL;
    return version == HEADER_VERSION || version == -HEADER_VERSION ? RMS$_PLG : RMS$_PLV;
}

uint32_t header_page_count(const Header *header, uint64_t file_size)
{
    uint32_t count = header_get(header, HEADER_PAGE_COUNT);
    bool is_valid = count && header_get(header, HEADER_COUNT_VALID_FOR) ==
                                 header_get(header, HEADER_CHANGE_COUNTER);
    return is_valid ? count : (uint32_t)(file_size / header_page_size(header));
}

uint64_t header_tail(const Header *header)
{
    return (uint64_t)header_get(header, HEADER_TAIL_HIGH) << 32 |
           header_get(header, HEADER_TAIL_LOW);
}

void header_set_state(Header *header, FileState state, uint64_t tail, uint32_t change_counter)
{
    header->bytes[WRITE_VERSION_OFFSET] = states[state].write_version;
    header->bytes[READ_VERSION_OFFSET] = states[state].read_version;
    header_set(header, HEADER_USER_VERSION, (uint32_t)states[state].user_version);
    header_set(header, HEADER_TAIL_HIGH, (uint32_t)(tail >> 32));
    header_set(header, HEADER_TAIL_LOW, (uint32_t)tail);
    header_set(header, HEADER_CHANGE_COUNTER, change_counter);
    header_set(header, HEADER_COUNT_VALID_FOR, change_counter);
}
