#include "cli/rms/import.h"

#include <unistd.h>

#include "cli/rms/operand.h"
#include "fields/tables/table.h"

typedef struct {
    const Layout *layout;
    TableOptions options;
    int descriptor;
    bool has_rows;
} Import;

static const FdlKeyword formats[] = {{"csv", TABLE_CSV}, {"json", TABLE_JSON}, {0}};

bool import_is_announced(const Invocation *invocation)
{
    const char *format = command_option(invocation, "format");
    return format
               ? fdl_keyword_find(formats, text_of(format)) != NULL
               : operand_has_type(invocation->operands.items[0], ".csv .tsv .json .jsonl .ndjson");
}

static ExitStatus read_options(Invocation *invocation, TableOptions *options)
{
    static const FdlKeyword marks[] = {{"point", '.'}, {"comma", ','}, {0}};
    static const FdlKeyword orders[] = {{"dmy", DATE_DAY_FIRST}, {"mdy", DATE_MONTH_FIRST}, {0}};
    unsigned format = TABLE_EITHER, mark = 0, order = DATE_ORDER_UNKNOWN;
    if (!tool_keyword_option(invocation, "format", formats, &format) ||
        !tool_keyword_option(invocation, "decimal", marks, &mark) ||
        !tool_keyword_option(invocation, "date-order", orders, &order))
        return CLI_WRONG_USAGE;
    *options = (TableOptions){
        .format = format,
        .encoding = command_option(invocation, "encoding"),
        .has_no_heading = command_option(invocation, "no-header"),
        .spelling = {(char)mark, order,
                     .takes_empty_as_zero = command_option(invocation, "empty-as-zero")},
    };
    return tool_refuse_options(invocation, "input-fdl key segmented render keep-zeros",
                               "is for records, and not for CSV or JSON");
}

static bool take_row(void *context, const TableRecord *row)
{
    Loader *loader = context;
    ((Import *)loader->source)->has_rows = true;
    RmsRecord record = {row->data, TEXT(""), .number = row->number};
    LoaderOutcome outcome = row->fault ? loader_refuse_row(loader, row->line, row->fault)
                                       : loader_put(loader, &record, "line", row->line);
    return outcome == LOADER_TAKEN ||
           (outcome == LOADER_REJECTED &&
            exceptions_add_row(&loader->exceptions, row->heading, row->source));
}

static bool feed(Loader *loader)
{
    Import *import = loader->source;
    import->options.take = take_row;
    import->options.context = loader;
    return table_read(import->descriptor, loader->source_path, import->layout, &import->options,
                      &loader->destination.invocation->diagnostics);
}

/* Unless it is described, the output has fixed records of the layout's size, if it has one. */
static ExitStatus describe_output(Loader *loader, const Layout *layout, FdlDefinition **definition)
{
    Invocation *invocation = loader->destination.invocation;
    unsigned size = layout->varies ? 0 : (unsigned)layout->size;
    if (layout->size > RMS_LONGEST_RECORD && !layout->varies)
        return diagnostics_fail(&invocation->diagnostics, NULL,
                                "the layout has %zu bytes, and a record at most %d", layout->size,
                                RMS_LONGEST_RECORD),
               CLI_FAILURE;
    if (!tool_number_option(invocation, "size", RMS_LONGEST_RECORD, &size))
        return CLI_WRONG_USAGE;
    RmsAttributes usual = {FAB$C_SEQ, size ? FAB$C_FIX : FAB$C_VAR, .record_size = (uint16_t)size};
    return loader_choose_attributes(loader, &usual, definition);
}

ExitStatus import_run(Loader *loader, const Layout *layout)
{
    static const RmsAttributes lines = {FAB$C_SEQ, FAB$C_STMLF, FAB$M_CR};
    Invocation *invocation = loader->destination.invocation;
    Import import = {layout};
    FdlDefinition *definition = NULL;
    ExitStatus exit = read_options(invocation, &import.options);
    if (exit == CLI_SUCCESS)
        exit = describe_output(loader, layout, &definition);
    if (exit != CLI_SUCCESS)
        return exit;
    char *path = operand_find(invocation, invocation->operands.items[0], ".CSV");
    if (!loader->attributes.history.has_protection)
        destination_inherit_permissions(path);
    loader->source = &import;
    loader->source_path = path;
    loader->of_source = &lines;
    loader->feed = feed;
    import.descriptor = operand_open(invocation, path);
    bool is_done = import.descriptor >= 0 && loader_run(loader);
    if (!is_done && loader->copy.stream && !import.has_rows && !import_is_announced(invocation))
        diagnostics_report(
            &invocation->diagnostics, SEVERITY_NOTE, (Place){path}, NULL,
            "it is read as CSV or JSON; if it holds records, give --to csv, json or sqlite");
    if (import.descriptor >= 0)
        close(import.descriptor);
    free(path);
    free(definition);
    return is_done ? CLI_SUCCESS : CLI_FAILURE;
}
