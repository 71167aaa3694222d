/* macro32 rms info */
#include "cli/rms/doubt.h"

/* As comments, so that a file made from this FDL has a history of its own. */
static void append_history(Buffer *out, const RmsHistory *history)
{
    const struct {
        const char *label;
        VmsTime time;
    } dates[] = {
        {"Created", history->created},
        {"Revised", history->revised},
        {"Expires", history->expires},
        {"Backed up", history->backed_up},
    };
    for (size_t i = 0; i < COUNT_OF(dates); i++) {
        char text[VMS_TIME_TEXT_LENGTH + 1];
        if (dates[i].time <= 0)
            continue;
        vms_time_format(dates[i].time, text);
        buffer_format(out, "! %-9s %s\n", dates[i].label, text);
    }
    buffer_append_byte(out, '\n');
}

static ExitStatus run(Invocation *invocation)
{
    Input input;
    ExitStatus exit = input_open(invocation, invocation->operands.items[0], &input);
    if (exit == CLI_SUCCESS) {
        Buffer out = {0};
        RmsAttributes *attributes = &input.description.attributes;
        attributes->history.has_protection = true;
        attributes->history.protection = rms_protection_in_force(input.file);
        doubt_warn(&input);
        append_history(&out, &attributes->history);
        fdl_write(&out, attributes);
        exit = tool_print(invocation, &out) ? CLI_SUCCESS : CLI_FAILURE;
        buffer_free(&out);
    }
    input_close(&input);
    return exit;
}

static const Option options[] = {INPUT_OPTIONS, {0}};

const Command command_rms_info = {
    .name = "rms info",
    .operands = "FILE",
    .summary = "Print a file's attributes and keys as FDL",
    .example = "macro32 rms info parts.idx > parts.fdl",
    .options = options,
    .fewest_operands = 1,
    .most_operands = 1,
    .takes_archives = true,
    .run = run,
};
