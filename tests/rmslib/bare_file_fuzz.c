/* A byte of choices, and then a file without attributes. Whatever it is taken for, a doubt that
 * forbids writing must leave it as it is. */
#include "tests/rmslib/fuzzing.h"

enum {
    WRITES = 1,
    SHARES = 2,
    FILLS_BLOCK = 4,
    DROPS_PADDING = 8,
};

static bool is_closed_to_writing(void)
{
    RmsFile *file;
    if (!vms_succeeded(rms_open("data", &(RmsOpening){0}, &file)))
        return true;
    bool forbids_writing = rms_describe(file).doubt.forbids_writing;
    rms_close(file);
    return forbids_writing;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    Buffer before = {0}, after = {0};
    buffer_append(&before, data + 1, size - 1);
    if (data[0] & FILLS_BLOCK)
        buffer_fill(&before, 0, RMS_BLOCK_SIZE - before.length % RMS_BLOCK_SIZE);
    unlink("data");
    unlink(".data.rms");
    fuzzing_write("data", buffer_text(&before));
    bool must_stay = is_closed_to_writing() || !(data[0] & WRITES);
    fuzzing_use((RmsOpening){data[0] & WRITES ? FAB$M_PUT | FAB$M_UPD : FAB$M_GET,
                             data[0] & SHARES ? FAB$M_SHRPUT : 0,
                             .drops_padding = data[0] & DROPS_PADDING});
    if (file_read("data", &after) != 0 ||
        (must_stay && !text_equal(buffer_text(&before), buffer_text(&after))))
        abort();
    buffer_free(&before);
    buffer_free(&after);
    return 0;
}
