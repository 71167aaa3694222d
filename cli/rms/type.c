/* macro32 rms type */
#include <unistd.h>

#include "cli/rms/doubt.h"
#include "cli/rms/export.h"
#include "cli/rms/layout_option.h"
#include "cli/rms/show.h"

enum {
    OUTPUT_SIZE = 64 << 10
};

static bool type_records(Input *input, ShowStyle style)
{
    Buffer out = {0};
    RmsRecord record;
    bool can_print = true;
    doubt_warn(input);
    if (tool_prints_to_file())
        input->progress = progress_begin("printed");
    show_heading(&out, style);
    while (can_print && input_next(input, &record)) {
        show_record(&out, style, input->count, &record);
        if (out.length >= OUTPUT_SIZE || style == SHOW_TERMINAL_TEXT)
            can_print = tool_print(input->invocation, &out);
    }
    can_print = can_print && tool_print(input->invocation, &out);
    buffer_free(&out);
    return can_print && !input->has_failed;
}

static ExitStatus read_style(Invocation *invocation, unsigned *style)
{
    static const FdlKeyword of_records[] = {
        {"text", SHOW_TEXT}, {"hex", SHOW_HEX}, {"csv", SHOW_CSV}, {"json", SHOW_JSON}, {0}};
    static const FdlKeyword of_fields[] = {{"table", PRINTER_COLUMNS},
                                           {"text", PRINTER_COLUMNS},
                                           {"csv", PRINTER_CSV},
                                           {"json", PRINTER_JSON},
                                           {0}};
    const char *as = command_option(invocation, "as");
    bool has_layout = command_option(invocation, "layout");
    if (as && !has_layout && strcmp(as, "table") == 0)
        return command_wrong_usage(invocation, "a table's columns come from --layout");
    *style = has_layout ? PRINTER_COLUMNS : SHOW_TEXT;
    if (!tool_keyword_option(invocation, "as", has_layout ? of_fields : of_records, style))
        return CLI_WRONG_USAGE;
    if (!has_layout && *style == SHOW_TEXT && isatty(STDOUT_FILENO))
        *style = SHOW_TERMINAL_TEXT;
    return CLI_SUCCESS;
}

static ExitStatus run(Invocation *invocation)
{
    unsigned style = 0;
    Layout *layout = NULL;
    ExitStatus exit = read_style(invocation, &style) ?: layout_option_read(invocation, &layout);
    if (exit != CLI_SUCCESS)
        return exit;
    Input input;
    exit = input_open(invocation, invocation->operands.items[0], &input);
    if (exit == CLI_SUCCESS &&
        !(layout ? export_print(&input, layout, style) : type_records(&input, style)))
        exit = CLI_FAILURE;
    input_close(&input);
    layout_free(layout);
    return exit;
}

static const Option options[] = {
    {"as", "STYLE", "text, hex, csv or json; with --layout, table, csv or json"},
    INPUT_KEY_OPTION,
    INPUT_OPTIONS,
    INPUT_FILTER_OPTIONS,
    LAYOUT_OPTIONS,
    {0},
};

const Command command_rms_type = {
    .name = "rms type",
    .operands = "FILE",
    .summary = "Print a file's records",
    .example = "macro32 rms type parts.idx --key 1 --as csv\n"
               "macro32 rms type from_vms.dat --format variable\n"
               "macro32 rms type ledger.dat --layout 'id:long price:packed(7,2) at:time'",
    .options = options,
    .fewest_operands = 1,
    .most_operands = 1,
    .takes_archives = true,
    .run = run,
};
