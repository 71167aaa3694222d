/* A byte of choices, a byte that gives the length of the side file's log, the side file, and then
 * its data file. The checksums are put right, or nothing would get past them. */
#include "rmslib/host/hash.h"
#include "tests/rmslib/fuzzing.h"

enum {
    HEADER_SIZE = 232,
    ENTRY_SIZE = 16,
    WRITES = 1,
    SHARES = 2,
    HAS_REWRITE = 4,
    KEEPS_CHECKSUMS = 8,
};

static void mend_checksums(Buffer *side, bool has_rewrite)
{
    char *log = side->data + HEADER_SIZE;
    size_t length = side->length - HEADER_SIZE;
    bytes_store64(log - 8, hash_bytes(0, (Text){side->data, HEADER_SIZE - 8}));
    if (has_rewrite && length >= ENTRY_SIZE)
        bytes_store64(log + 8,
                      hash_bytes(bytes_load64(log), (Text){log + ENTRY_SIZE, length - ENTRY_SIZE}));
    for (size_t at = 0; !has_rewrite && at + ENTRY_SIZE <= length; at += ENTRY_SIZE)
        bytes_store32(log + at + 12, (uint32_t)hash_bytes(0, (Text){log + at, 12}));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    Text rest = {(const char *)data + 2, size - 2};
    Buffer side = {0};
    buffer_append_text(&side, text_slice(rest, 0, HEADER_SIZE + (size_t)data[1]));
    if (side.length >= HEADER_SIZE && !(data[0] & KEEPS_CHECKSUMS))
        mend_checksums(&side, data[0] & HAS_REWRITE);
    unlink("data"); /* with the attributes that it carries */
    fuzzing_write(".data.rms", buffer_text(&side));
    fuzzing_write("data", text_slice(rest, side.length, SIZE_MAX));
    buffer_free(&side);
    fuzzing_use((RmsOpening){data[0] & WRITES ? FAB$M_PUT | FAB$M_UPD | FAB$M_DEL : FAB$M_GET,
                             data[0] & SHARES ? FAB$M_SHRPUT : 0});
    return 0;
}
