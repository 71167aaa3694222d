/* An indexed file in VMS's layout. The prologue's checksums are put right, and the format is left
 * open, stated as variable, and stated as fixed with the first block's last byte as its size. */
#include "base/bytes.h"
#include "rmslib/host/prologue_block.h"
#include "rmslib/vms_indexed/catalogue.h"
#include "tests/rmslib/fuzzing.h"

enum {
    PROLOGUE_BLOCKS = 3
};

/* What it delivers must be fit to put into a file with its attributes. */
static void read_as(const RmsAttributes *stated)
{
    VmsIndexed *file;
    RmsRecord record;
    uint32_t key;
    VmsStatus status = vms_indexed_open("data", stated, &file);
    const RmsAttributes *attributes = vms_indexed_attributes(file);
    if (vms_succeeded(status) && !vms_succeeded(rms_attributes_check(attributes, &key)))
        abort();
    while (vms_succeeded(status) && vms_succeeded(status = vms_indexed_next(file, &record)))
        if (record.data.length < rms_key_shortest_record(attributes->keys) ||
            (attributes->format == FAB$C_FIX && record.data.length != attributes->record_size))
            abort();
    if (status != RMS$_EOF && status != RMS$_MRS && !vms_indexed_problem(file))
        abort();
    vms_indexed_close(file);
}

/* Each order must rise, and lead to records. */
static void read_in_each_order(void)
{
    VmsIndexed *file;
    VmsStatus status = vms_indexed_open("data", NULL, &file);
    Catalogue *catalogue = catalogue_new(file);
    for (size_t key = 0; vms_succeeded(status) && key < vms_indexed_attributes(file)->key_count;
         key++) {
        RmsRecord record;
        Text entry;
        status = catalogue_prepare(catalogue, key);
        for (size_t place = 0; (entry = catalogue_entry(catalogue, key, place)).length; place++)
            if (catalogue_seek(catalogue, key, entry) != place ||
                !vms_succeeded(catalogue_read(catalogue, key, place, &record)))
                abort();
    }
    catalogue_free(catalogue);
    vms_indexed_close(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < RMS_BLOCK_SIZE)
        return 0;
    Buffer file = {0};
    buffer_append(&file, data, size);
    for (size_t i = 0; i < PROLOGUE_BLOCKS && i < size / RMS_BLOCK_SIZE; i++) {
        char *block = file.data + i * RMS_BLOCK_SIZE;
        bytes_store16(block + PROLOGUE_CHECKSUM, prologue_checksum(block));
    }
    fuzzing_write("data", buffer_text(&file));
    buffer_free(&file);
    read_as(NULL);
    read_in_each_order();
    read_as(&(RmsAttributes){FAB$C_IDX, FAB$C_VAR});
    read_as(&(RmsAttributes){FAB$C_IDX, FAB$C_FIX, .record_size = data[RMS_BLOCK_SIZE - 1]});
    return 0;
}
