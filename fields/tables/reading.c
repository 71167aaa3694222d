#include "fields/tables/reading.h"

#include "fields/tables/quoting.h"

bool reading_report(TableReading *reading, Severity severity, size_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnostics_report_list(reading->diagnostics, severity, (Place){reading->file, (unsigned)line},
                            NULL, format, arguments);
    va_end(arguments);
    return false;
}

void reading_warn_of_column(TableReading *reading, Text name)
{
    Buffer quoted = {0};
    quoting_append_json(&quoted, text_slice(name, 0, UINT8_MAX));
    reading_report(reading, SEVERITY_WARNING, reading->line,
                   "the layout has no field %s, so those values are left out",
                   buffer_string(&quoted));
    buffer_free(&quoted);
}

bool reading_is_sound(TableReading *reading, bool has_ended)
{
    if (has_ended && reading->stream.failure)
        return reading_report(reading, SEVERITY_ERROR, reading->stream.line, "%s",
                              reading->stream.failure);
    return reading->source.length <= READING_LONGEST_ROW ||
           reading_report(reading, SEVERITY_ERROR, reading->line,
                          "the row that starts here has more than 64 MiB");
}

bool reading_hand_on(TableReading *reading)
{
    TableRecord record = {.line = reading->line,
                          .source = buffer_text(&reading->source),
                          .heading = buffer_text(&reading->heading)};
    if (!reading->problem.length && row_to_record(&reading->row, &reading->values, &reading->record,
                                                  &record.number, &reading->problem))
        record.data = buffer_text(&reading->record);
    else
        record.fault = buffer_string(&reading->problem);
    bool goes_on = reading->options->take(reading->options->context, &record);
    reading->problem.length = reading->source.length = 0;
    return goes_on;
}

void reading_free(TableReading *reading)
{
    text_stream_close(&reading->stream);
    row_free(&reading->row);
    buffer_free(&reading->values.scratch);
    buffer_free(&reading->source);
    buffer_free(&reading->problem);
    buffer_free(&reading->heading);
    buffer_free(&reading->record);
}
