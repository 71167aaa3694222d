/* macro32 rms set */
#include "cli/rms/input.h"
#include "cli/rms/operand.h"
#include "vax/vms.h"

static bool fail(Invocation *invocation, const char *path, VmsStatus status)
{
    static const struct {
        VmsStatus status;
        const char *reason;
    } reasons[] = {
        {RMS$_IRC, "its bytes are not whole records of that format and size; nothing is changed"},
        {RMS$_IFA, "no attributes are recorded for it; state them with --format or --fdl"},
        {RMS$_IOP, "an indexed file holds its own attributes; 'macro32 rms convert' makes a copy "
                   "with others"},
        {RMS$_SUPPORT, "this is an indexed file in VMS's own layout; 'macro32 rms convert' makes a "
                       "copy with the attributes that it is given"},
        {RMS$_ORG, "the organization does not match the content; a relative file needs --fdl, and "
                   "no file can be made indexed in place"},
        {RMS$_PLG, "it does not begin as a whole relative file does"},
    };
    for (size_t i = 0; i < COUNT_OF(reasons); i++)
        if (reasons[i].status == status)
            return tool_fail_because(invocation, path, NULL, status, reasons[i].reason);
    return tool_fail(invocation, path, NULL, status);
}

static bool set_file(Invocation *invocation, const char *path, const RmsAttributes *stated)
{
    RmsDescription description;
    VmsStatus status =
        rms_set_attributes(path, stated, !command_option(invocation, "keep-zeros"), &description);
    if (!vms_succeeded(status))
        return fail(invocation, path, status);
    if (description.padding)
        diagnostics_report(&invocation->diagnostics, SEVERITY_WARNING, (Place){path}, NULL,
                           "the last %llu bytes are zeros, and are left out as padding, which the "
                           "next writer removes; --keep-zeros makes them records",
                           (unsigned long long)description.padding);
    return true;
}

static ExitStatus run(Invocation *invocation)
{
    RmsAttributes stated;
    bool is_stated;
    ExitStatus exit = input_read_stated(invocation, "fdl", &stated, &is_stated);
    if (exit != CLI_SUCCESS)
        return exit;
    if (is_stated == (command_option(invocation, "as-recorded") != NULL))
        return command_wrong_usage(invocation, "give one of --format, --fdl and --as-recorded");
    if (command_option(invocation, "carriage-control") && !command_option(invocation, "format"))
        return command_wrong_usage(invocation, "--carriage-control needs --format");
    unsigned control = stated.record_attributes;
    if (!tool_keyword_option(invocation, "carriage-control", fdl_carriage_controls, &control))
        return CLI_WRONG_USAGE;
    stated.record_attributes = (uint8_t)control;

    ARRAY_FOR_EACH (operand, &invocation->operands) {
        char *path = operand_find(invocation, *operand, ".DAT");
        if (!set_file(invocation, path, is_stated ? &stated : NULL))
            exit = CLI_FAILURE;
        free(path);
    }
    return exit;
}

static const Option options[] = {
    {"format", "FORMAT", "its records are fixed, variable, vfc, stream..."},
    {"size", "BYTES", "the size of fixed records"},
    {"control-size", "BYTES", "the size of vfc records' control area (2)"},
    {"carriage-control", "KIND", "carriage_return, fortran, print or none"},
    {"fdl", "FDL", "describes the file: an FDL file, or FDL itself"},
    {"as-recorded", NULL, "what was recorded before it was changed still holds"},
    {"keep-zeros", NULL, "zeros that fill the last block are records"},
    {0},
};

const Command command_rms_set = {
    .name = "rms set",
    .operands = "FILE...",
    .summary = "State the attributes of sequential or relative files, in place",
    .details = "For a file that was copied without its attributes, or changed by another tool.\n"
               "Every record must be readable as stated. The file's bytes stay as they are.",
    .example = "macro32 rms set cards.dat --format fixed --size 80\n"
               "macro32 rms set restored.dat --as-recorded",
    .options = options,
    .fewest_operands = 1,
    .takes_archives = true,
    .run = run,
};
