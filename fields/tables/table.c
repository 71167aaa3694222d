#include "fields/tables/table.h"

#include <ctype.h>

#include "fields/tables/csv_reader.h"
#include "fields/tables/json_reader.h"

static bool looks_like_json(Text start)
{
    while (start.length && isspace((uint8_t)start.start[0]))
        start = text_slice(start, 1, SIZE_MAX);
    return start.length && (start.start[0] == '{' || start.start[0] == '[' ||
                            text_starts_with_ignoring_case(start, TEXT("//")) ||
                            text_starts_with_ignoring_case(start, TEXT("/*")));
}

static bool read_rows(TableReading *reading)
{
    Text start = text_stream_ahead(&reading->stream);
    TableFormat format = reading->options->format;
    if (text_starts_with_ignoring_case(start, TEXT("PK\3\4")) ||
        text_starts_with_ignoring_case(start, TEXT("\xD0\xCF\x11\xE0")))
        return reading_report(reading, SEVERITY_ERROR, 0,
                              "this is a workbook or an archive; save the sheet as CSV");
    if (text_starts_with_ignoring_case(start, TEXT("SQLite format 3\0")))
        return reading_report(reading, SEVERITY_ERROR, 0,
                              "this is an indexed file or an SQLite database, not CSV or JSON");
    bool is_json = format == TABLE_EITHER ? looks_like_json(start) : format == TABLE_JSON;
    return (is_json ? json_reader_run : csv_reader_run)(reading);
}

bool table_read(int descriptor, const char *file, const Layout *layout, const TableOptions *options,
                Diagnostics *diagnostics)
{
    const LayoutField *overlapping = layout_overlapping_field(layout);
    if (overlapping)
        return diagnostics_fail(
            diagnostics, NULL,
            "%s overlaps another field, so records cannot be made by this layout",
            overlapping->name.start);
    TableReading reading = {file, diagnostics, options, row_new(layout),
                            .values = {&layout->charset, options->spelling}};
    text_stream_open(&reading.stream, descriptor, options->encoding);
    bool is_read = read_rows(&reading);
    reading_free(&reading);
    return is_read;
}
