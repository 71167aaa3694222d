#include "cli/rms/export.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/output.h"
#include "cli/rms/doubt.h"
#include "cli/rms/exceptions.h"
#include "fields/tables/sql_table.h"
#include "vax/vms.h"

enum {
    OUTPUT_SIZE = 64 << 10,
    MOST_REPORTS_OF_A_RECORD = 10,
};

typedef struct {
    Input *input;
    const Destination *destination; /* NULL for standard output */
    PrinterStyle style;
    Row row;
    Exceptions exceptions;
    uint64_t bad_fields;
    bool has_failed, has_told_of_unused;
} Export;

static bool fail(Export *export, const char *words)
{
    progress_end(&export->input->progress);
    export->has_failed = true;
    return diagnostics_fail(&export->input->invocation->diagnostics,
                            export->destination ? export->destination->operand : "standard output",
                            "%s", words);
}

#define REPORT(export, severity, ...)                                                              \
    (progress_end(&(export)->input->progress),                                                     \
     diagnostics_report(&(export)->input->invocation->diagnostics, severity,                       \
                        (Place){(export)->input->path}, NULL, __VA_ARGS__))

static void report_faults(Export *export, unsigned long long number)
{
    const Row *row = &export->row;
    Severity severity = export->exceptions.path ? SEVERITY_WARNING : SEVERITY_ERROR;
    for (size_t i = 0, told = 0; told < row->fault_count; i++) {
        if (!row->cells[i].fault)
            continue;
        const char *name = row->layout->fields.items[i].name.start;
        bool is_last = ++told == MOST_REPORTS_OF_A_RECORD && told < row->fault_count;
        if (!tool_may_report(export->input->invocation, export->bad_fields++))
            continue;
        REPORT(export, severity, "record %llu, field %s: %s%s", number, name, row->cells[i].fault,
               is_last ? "; and later fields are bad too" : "");
        if (is_last) {
            export->bad_fields += row->fault_count - told;
            return;
        }
    }
}

static void report_unused(Export *export, Text data, unsigned long long number)
{
    const RmsAttributes *attributes = &export->input->description.attributes;
    REPORT(export, SEVERITY_WARNING,
           "record %llu has %zu bytes, and the layout ends %zu before that; so may others", number,
           data.length, export->row.unused);
    if (attributes->organization == FAB$C_SEQ && attributes->format == FAB$C_VAR &&
        !export->input->filter.kind && !segments_follow(data, &(bool){false}))
        REPORT(export, SEVERITY_NOTE,
               "it starts as a segment does; if Fortran wrote it unformatted, give --segmented");
    export->has_told_of_unused = true;
}

/* False at the end. With --exceptions, a record that has a bad field goes there instead. */
static bool next_row(Export *export)
{
    Input *input = export->input;
    Row *row = &export->row;
    for (RmsRecord record; !export->has_failed && input_next(input, &record);) {
        unsigned long long number = record.number ?: input->count;
        row_from_record(row, record.data, number);
        if (row->unused && !export->has_told_of_unused)
            report_unused(export, record.data, number);
        if (row->fault_count)
            report_faults(export, number);
        export->has_failed = export->destination && destination_is_abandoned(input->count);
        if (!row->fault_count || !export->exceptions.path)
            return !export->has_failed;
        export->has_failed |= !exceptions_add(&export->exceptions, &record);
    }
    export->has_failed |= input->has_failed;
    return false;
}

/* Damage is reported when the second reading comes to it. */
static bool measure_columns(Export *export, Printer *printer)
{
    Input *input = export->input;
    Diagnostics diagnostics = input->invocation->diagnostics;
    input->invocation->diagnostics.stream = NULL;
    for (RmsRecord record; input_next(input, &record);) {
        row_from_record(&export->row, record.data, record.number ?: input->count);
        printer_measure(printer, &export->row);
    }
    input->invocation->diagnostics = diagnostics;
    return input_rewind(input);
}

static bool flush(Export *export, int descriptor, Buffer *out)
{
    int error = file_write_all(descriptor, buffer_text(out));
    out->length = 0;
    return !error || (error != EPIPE && fail(export, strerror(error)));
}

static bool print_rows(Export *export, int descriptor)
{
    Printer printer = printer_new(export->row.layout, export->style);
    Buffer out = {0};
    export->row.escapes_controls = export->style != PRINTER_JSON;
    bool can_print = export->style != PRINTER_COLUMNS || measure_columns(export, &printer);
    size_t most_held = isatty(descriptor) ? 0 : OUTPUT_SIZE;
    printer_heading(&printer, &out);
    while (can_print && next_row(export)) {
        printer_row(&printer, &export->row, &out);
        if (out.length >= most_held)
            can_print = flush(export, descriptor, &out);
    }
    can_print = can_print && flush(export, descriptor, &out);
    buffer_free(&out);
    printer_free(&printer);
    return can_print && !export->has_failed;
}

static int create(Export *export, const char *path)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
    if (descriptor < 0)
        fail(export, strerror(errno));
    return descriptor;
}

static bool open_exceptions(Export *export)
{
    return exceptions_open(export->input->invocation, &export->input->description.attributes,
                           &export->exceptions);
}

static bool write_text(void *context, const char *path)
{
    Export *export = context;
    int descriptor = create(export, path);
    if (descriptor < 0)
        return false;
    bool is_whole = open_exceptions(export) && print_rows(export, descriptor);
    is_whole &= exceptions_close(&export->exceptions);
    if (is_whole && fsync(descriptor) != 0)
        is_whole = fail(export, strerror(errno));
    close(descriptor);
    if (!is_whole)
        unlink(path);
    return is_whole;
}

/* An indexed file of ours is an SQLite database too, but only RMS may write it. */
static bool is_indexed_file(const char *path)
{
    RmsFile *file;
    if (!vms_succeeded(rms_open(path, &(RmsOpening){FAB$M_GET}, &file)))
        return false;
    bool is_indexed = rms_describe(file).attributes.organization == FAB$C_IDX;
    rms_close(file);
    return is_indexed;
}

static bool fill_table(Export *export, const char *path, const char *name)
{
    SqlTable *table;
    export->row.escapes_controls = true;
    const char *failure = sql_table_open(path, name, export->row.layout, &table);
    export->has_failed = !failure && !open_exceptions(export);
    while (!failure && next_row(export))
        failure = sql_table_add(table, &export->row);
    export->has_failed |= !exceptions_close(&export->exceptions);
    if (failure || (!export->has_failed && (failure = sql_table_commit(table))))
        fail(export, failure);
    sql_table_close(table);
    return !export->has_failed;
}

static bool write_database(void *context, const char *path)
{
    Export *export = context;
    bool exists = export->destination->exists;
    if (exists && is_indexed_file(path))
        return fail(export, "this is an indexed file, not a database of tables");
    int descriptor = exists ? -1 : create(export, path);
    if (!exists && (descriptor < 0 || close(descriptor) != 0))
        return false;
    const char *stated = command_option(export->input->invocation, "table");
    char *usual =
        output_default_path(strcmp(export->input->path, "-") ? export->input->path : "records", "");
    bool is_whole = fill_table(export, path, stated ?: usual);
    free(usual);
    if (!is_whole && !exists)
        unlink(path);
    return is_whole;
}

static bool run(Export *export, const Layout *layout, DestinationWriter *write)
{
    Input *input = export->input;
    if (layout_is_binary(layout) && !layout->varies && !input_try_fixed(input, layout->size))
        return false;
    doubt_warn(input);
    export->row = row_new(layout);
    if (write || tool_prints_to_file())
        input->progress = progress_begin("converted");
    if (write)
        destination_inherit_permissions(input->path);
    bool is_done = write ? destination_write(export->destination, write, export)
                         : print_rows(export, STDOUT_FILENO);
    progress_end(&input->progress);
    row_free(&export->row);
    exceptions_conclude(&export->exceptions, is_done);
    if (is_done && export->bad_fields > 1 && !export->exceptions.path)
        REPORT(export, SEVERITY_NOTE, "%llu bad fields are empty in the output",
               (unsigned long long)export->bad_fields);
    return is_done && (!export->bad_fields || export->exceptions.path);
}

bool export_print(Input *input, const Layout *layout, PrinterStyle style)
{
    return run(&(Export){input, NULL, style}, layout, NULL);
}

bool export_to_text(Input *input, const Layout *layout, PrinterStyle style,
                    const Destination *destination)
{
    return run(&(Export){input, destination, style}, layout, write_text);
}

bool export_to_database(Input *input, const Layout *layout, const Destination *destination)
{
    return run(&(Export){input, destination}, layout, write_database);
}
