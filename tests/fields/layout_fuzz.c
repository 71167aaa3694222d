/* The input is a layout in any of its languages, a NUL, and a record. What is read without a fault
 * must make a record again, which reads the same. */
#include <stdlib.h>

#include "fields/layout/read.h"
#include "fields/tables/printer.h"
#include "tests/harness/fuzz.h"

static void print(const Row *row)
{
    Buffer out = {0};
    for (PrinterStyle style = PRINTER_CSV; style <= PRINTER_COLUMNS; style++) {
        Printer printer = printer_new(row->layout, style);
        printer_measure(&printer, row);
        printer_heading(&printer, &out);
        printer_row(&printer, row, &out);
        printer_free(&printer);
    }
    buffer_free(&out);
}

static void go_back(const Row *row)
{
    ValueReader reader = {&row->layout->charset, {'.'}};
    Buffer record = {0}, problem = {0};
    uint32_t number;
    Row again = row_new(row->layout);
    again.escapes_controls = true;
    if (row_to_record(row, &reader, &record, &number, &problem)) {
        row_from_record(&again, buffer_text(&record), 1);
        if (!text_equal(buffer_text(&again.text), buffer_text(&row->text)))
            abort();
    } else if (!strstr(buffer_string(&problem), "is negative")) { /* as an upacked field may be */
        abort();
    }
    buffer_free(&problem);
    row_free(&again);
    buffer_free(&reader.scratch);
    buffer_free(&record);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Text input = {(const char *)data, size}, source = {input.start, strnlen(input.start, size)};
    LayoutOptions options = {0};
    charset_load(size % 2 ? CHARSET_DEFAULT : "utf-8", &options.charset);
    Layout *layout = layout_read(source, "layout", &options, &(Diagnostics){0});
    if (!layout)
        return 0;
    Row row = row_new(layout);
    row.escapes_controls = true;
    row_from_record(&row, text_slice(input, source.length + 1, SIZE_MAX), 1);
    print(&row);
    if (!row.fault_count && layout->size < UINT16_MAX && !layout_overlapping_field(layout))
        go_back(&row);
    row_free(&row);
    layout_free(layout);
    return 0;
}
