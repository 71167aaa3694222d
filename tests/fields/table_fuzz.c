/* The input is CSV or JSON. Each record that it gives must read without a fault. */
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "fields/layout/read.h"
#include "fields/tables/table.h"
#include "tests/harness/fuzz.h"

static bool take(void *context, const TableRecord *record)
{
    Row *row = context;
    if (record->fault)
        return true;
    row_from_record(row, record->data, 1);
    if (row->fault_count || row->unused)
        abort();
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Diagnostics diagnostics = {0};
    LayoutOptions options = {0};
    charset_load(CHARSET_DEFAULT, &options.charset);
    Layout *layout = layout_read(TEXT("n:word t:ascic p:packed(9,2) f:g_float at:time"), "layout",
                                 &options, &diagnostics);
    Row row = row_new(layout);
    int descriptor = memfd_create("table", 0);
    if (file_write_all(descriptor, (Text){(const char *)data, size}))
        abort();
    for (int has_no_heading = 0; has_no_heading < 2; has_no_heading++) {
        lseek(descriptor, 0, SEEK_SET);
        table_read(descriptor, "table", layout,
                   &(TableOptions){.has_no_heading = has_no_heading, .take = take, .context = &row},
                   &diagnostics);
    }
    close(descriptor);
    row_free(&row);
    layout_free(layout);
    return 0;
}
