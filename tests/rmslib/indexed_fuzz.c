/* An indexed file in any state. What follows the word BESIDE in the input is its -wal and -journal.
 */
#include <string.h>

#include "tests/rmslib/fuzzing.h"

static void ignore(void *context, const char *path, const char *text)
{
    (void)context, (void)path, (void)text;
}

/* Unlike fuzzing_use, this cannot expect an address to lead back: the index of ids may be damaged.
 */
static void use(uint8_t access)
{
    RmsFile *file;
    RmsStream *stream;
    RmsRecord record;
    if (!vms_succeeded(rms_open("data", &(RmsOpening){access, .listener = ignore}, &file)))
        return;
    Buffer problem = {0};
    rms_verify(file, &problem);
    buffer_free(&problem);
    for (uint8_t key = 0; key < 2 && vms_succeeded(rms_connect(file, 0, key, &stream)); key++) {
        for (int step = 0; vms_succeeded(rms_get(stream, &(RmsRequest){0}, &record)); step++)
            if (step % 2)
                rms_delete(stream, &record);
        rms_get(stream, &(RmsRequest){RAB$C_RFA, .address = {3}}, &record);
        rms_update(stream, &(RmsRequest){.data = TEXT("0003a")}, &record);
        rms_put(stream, &(RmsRequest){RAB$C_KEY, .data = TEXT("0009b")}, &record);
        rms_disconnect(stream);
    }
    rms_close(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char word[] = "BESIDE";
    Text all = {(const char *)data, size};
    const char *beside = size ? memmem(data, size, word, strlen(word)) : NULL;
    size_t length = beside ? (size_t)(beside - all.start) : size;
    fuzzing_write("data", text_slice(all, 0, length));
    fuzzing_write("data-wal", text_slice(all, length + strlen(word), SIZE_MAX));
    fuzzing_write("data-journal", text_slice(all, length + strlen(word), SIZE_MAX));
    use(FAB$M_GET);
    use(FAB$M_GET | FAB$M_PUT | FAB$M_UPD | FAB$M_DEL);
    unlink("data-wal.orphan");
    unlink("data-journal.orphan");
    return 0;
}
