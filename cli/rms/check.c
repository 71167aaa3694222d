/* macro32 rms check */
#include "base/printable.h"
#include "cli/rms/doubt.h"

static bool check_structure(Input *input)
{
    Buffer problem = {0};
    VmsStatus status = rms_verify(input->file, &problem);
    if (!vms_succeeded(status))
        tool_fail(input->invocation, input->path, problem.length ? buffer_string(&problem) : NULL,
                  status);
    buffer_free(&problem);
    return vms_succeeded(status);
}

static bool check_records(Input *input)
{
    RmsRecord record;
    input->progress = progress_begin("checked");
    while (input_next(input, &record))
        continue;
    return !input->has_failed;
}

static bool report_sound(Input *input)
{
    const RmsAttributes *attributes = &input->description.attributes;
    Buffer out = {0};
    printable_append(&out, text_of(input->path));
    buffer_format(&out, ": %s, %s, %llu %s record%s\n",
                  input->description.doubt.problem[0] ? "in doubt" : "ok",
                  fdl_keyword_name(fdl_organizations, attributes->organization),
                  (unsigned long long)input->count,
                  fdl_keyword_name(fdl_formats, attributes->format), input->count == 1 ? "" : "s");
    bool was_printed = tool_print(input->invocation, &out);
    buffer_free(&out);
    return was_printed;
}

/* Records may have been lost in a change that leaves the rest readable, so it is an error here. */
static bool check_attributes(Input *input)
{
    if (!rms_describe(input->file).has_stale_side_file) {
        doubt_warn(input);
        return true;
    }
    if (input->description.doubt.forbids_writing)
        doubt_warn(input);
    return diagnostics_fail(&input->invocation->diagnostics, input->path,
                            "another tool has changed the file since its attributes were recorded; "
                            "it now reads as %llu %s records",
                            (unsigned long long)input->count,
                            fdl_keyword_name(fdl_formats, input->description.attributes.format));
}

static ExitStatus run(Invocation *invocation)
{
    ExitStatus worst = CLI_SUCCESS;
    for (size_t i = 0; i < invocation->operands.count && worst != CLI_WRONG_USAGE; i++) {
        Input input;
        ExitStatus exit = input_open(invocation, invocation->operands.items[i], &input);
        if (exit == CLI_SUCCESS && !(check_structure(&input) && check_records(&input) &&
                                     check_attributes(&input) && report_sound(&input)))
            exit = CLI_FAILURE;
        input_close(&input);
        worst = exit > worst ? exit : worst;
    }
    return worst;
}

static const Option options[] = {INPUT_OPTIONS, {0}};

const Command command_rms_check = {
    .name = "rms check",
    .operands = "FILE...",
    .summary = "Check that files are sound",
    .details = "Reads every record, and in an indexed file compares every index with them,\n"
               "unless the file is in VMS's own layout.",
    .example = "macro32 rms check parts.idx",
    .options = options,
    .fewest_operands = 1,
    .takes_archives = true,
    .run = run,
};
