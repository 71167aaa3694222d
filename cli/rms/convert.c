/* macro32 rms convert: from records or a table's rows, to records or a table. */
#include "cli/output.h"
#include "cli/rms/doubt.h"
#include "cli/rms/export.h"
#include "cli/rms/import.h"
#include "cli/rms/layout_option.h"
#include "cli/rms/operand.h"

typedef enum {
    TO_RECORDS,
    TO_CSV,
    TO_JSON,
    TO_SQLITE,
} Target;

static const struct {
    const char *name, *types;
} tables[] = {[TO_CSV] = {"csv", ".csv"},
              [TO_JSON] = {"json", ".json .jsonl .ndjson"},
              [TO_SQLITE] = {"sqlite", ".db .sqlite .sqlite3"}};

/* What the output's name promises, unless an option describes the output. */
static Target target_of_name(const Invocation *invocation)
{
    bool is_described = command_option(invocation, "to") || command_option(invocation, "fdl");
    for (Target target = TO_CSV; !is_described && target < COUNT_OF(tables); target++)
        if (operand_has_type(invocation->operands.items[1], tables[target].types))
            return target;
    return TO_RECORDS;
}

static bool has_alternate_duplicates(const RmsAttributes *attributes)
{
    for (size_t key = 1; key < attributes->key_count; key++)
        if (attributes->keys[key].flags & XAB$M_DUP)
            return true;
    return false;
}

#define WARN(loader, ...)                                                                          \
    diagnostics_report(&(loader)->destination.invocation->diagnostics, SEVERITY_WARNING,           \
                       (Place){(loader)->destination.operand}, NULL, __VA_ARGS__)

static void warn_of_losses(const Loader *loader, const Input *input)
{
    const RmsAttributes *from = &input->description.attributes, *to = &loader->copy.attributes;
    Target promised = target_of_name(loader->destination.invocation);
    bool is_text = to->organization == FAB$C_SEQ && to->format != FAB$C_FIX &&
                   (to->record_attributes & FAB$M_CR);
    if (promised != TO_RECORDS && !loader->destination.exists &&
        (!is_text || promised == TO_SQLITE))
        WARN(loader, "this gets records as they are; for %s, give --layout", tables[promised].name);
    size_t room = rms_control_bytes(loader->copy.stream);
    if (room < from->control_size && (room || !loader->options.moves_control))
        WARN(loader, "its records have no room for the control bytes of %s%s", input->path,
             from->record_attributes & FAB$M_PRN ? "; --render obeys them" : "");
    if (from->record_attributes & ~to->record_attributes & FAB$M_FTN)
        WARN(loader,
             "the FORTRAN carriage control of %s stays as each record's first character; --render "
             "obeys it",
             input->path);
    if (from->organization == FAB$C_IDX && has_alternate_duplicates(to))
        WARN(loader,
             "duplicates of an alternate key will be in the order of the input's key %u, not in "
             "the order in which they were written",
             input->key_number);
}

static bool feed_records(Loader *loader)
{
    Input *input = loader->source;
    warn_of_losses(loader, input);
    for (RmsRecord record; input_next(input, &record);) {
        LoaderOutcome outcome = loader_put(loader, &record, "record", input->count);
        if (outcome == LOADER_STOPPED ||
            (outcome == LOADER_REJECTED && !exceptions_add(&loader->exceptions, &record)))
            return false;
    }
    return !input->has_failed;
}

static ExitStatus copy_records(Loader *loader, Input *input)
{
    RmsAttributes same = input->description.attributes, *attributes = &loader->attributes;
    same.history = (RmsHistory){0};
    same.allocation = 0;
    for (size_t area = 0; area < same.area_count; area++)
        same.areas[area].allocation = 0;
    FdlDefinition *definition;
    ExitStatus exit = loader_choose_attributes(loader, &same, &definition);
    if (exit != CLI_SUCCESS)
        return exit;
    if (!attributes->history.has_protection) {
        attributes->history.has_protection = input->description.attributes.history.has_protection;
        attributes->history.protection = rms_protection_in_force(input->file);
        destination_inherit_permissions(input->path);
    }
    loader->source = input;
    loader->source_path = input->path;
    loader->of_source = &input->description.attributes;
    loader->feed = feed_records;
    bool lacks_size = attributes->format == FAB$C_FIX && !attributes->record_size;
    bool is_done = (!lacks_size || input_find_longest(input, &attributes->record_size)) &&
                   (doubt_warn(input), loader_run(loader));
    free(definition);
    return is_done ? CLI_SUCCESS : CLI_FAILURE;
}

static ExitStatus convert_records(Loader *loader, const Layout *layout, Target target)
{
    Invocation *invocation = loader->destination.invocation;
    Input input;
    ExitStatus exit = input_open(invocation, invocation->operands.items[0], &input);
    if (exit == CLI_SUCCESS && loader->destination.exists &&
        output_is_same_file(input.path, loader->destination.operand))
        exit = command_wrong_usage(invocation, "a file cannot be added to itself");
    if (exit == CLI_SUCCESS && target == TO_RECORDS)
        exit = copy_records(loader, &input);
    else if (exit == CLI_SUCCESS &&
             !(target == TO_SQLITE
                   ? export_to_database(&input, layout, &loader->destination)
                   : export_to_text(&input, layout, target == TO_CSV ? PRINTER_CSV : PRINTER_JSON,
                                    &loader->destination)))
        exit = CLI_FAILURE;
    input_close(&input);
    return exit;
}

/* With a layout and no description of the output, its name may tell. */
static Target find_target(const Invocation *invocation)
{
    const char *to = command_option(invocation, "to");
    for (Target target = TO_CSV; to && target < COUNT_OF(tables); target++)
        if (text_equal_ignoring_case(text_of(to), text_of(tables[target].name)))
            return target;
    return command_option(invocation, "layout") ? target_of_name(invocation) : TO_RECORDS;
}

static ExitStatus check_table_options(Invocation *invocation, Target target)
{
    bool has_layout = command_option(invocation, "layout");
    if (target != TO_RECORDS && !has_layout)
        return command_wrong_usage(invocation, "a table's columns come from --layout");
    if (target != TO_RECORDS && import_is_announced(invocation))
        return command_wrong_usage(invocation, "the input and the output are both tables; one of "
                                               "them must be records");
    if (target != TO_SQLITE && tool_refuse_options(invocation, "table", "needs --to sqlite"))
        return CLI_WRONG_USAGE;
    if ((target == TO_CSV || target == TO_JSON) &&
        tool_refuse_options(invocation, "append merge", "is not implemented for CSV and JSON"))
        return CLI_WRONG_USAGE;
    if (target != TO_RECORDS && tool_refuse_options(invocation, "pad truncate fixed-control",
                                                    "is for an output of records"))
        return CLI_WRONG_USAGE;
    return has_layout && target == TO_RECORDS
               ? CLI_SUCCESS
               : tool_refuse_options(invocation, IMPORT_OPTION_NAMES,
                                     "is for reading CSV or JSON by --layout");
}

static ExitStatus check_options(Invocation *invocation, Target target, bool exists)
{
    const char *to = command_option(invocation, "to"), *output = invocation->operands.items[1];
    const char *exceptions = command_option(invocation, "exceptions");
    const FdlKeyword *organization = to ? fdl_keyword_find(fdl_organizations, text_of(to)) : NULL;
    if (organization && organization->code != FAB$C_SEQ)
        return command_wrong_usage(
            invocation, "--to makes sequential files; for %s ones give --fdl", organization->name);
    if (to && command_option(invocation, "fdl"))
        return command_wrong_usage(invocation, "give --to or --fdl, not both");
    if (command_option(invocation, "append") && command_option(invocation, "merge"))
        return command_wrong_usage(invocation, "give --append or --merge, not both");
    if (exists && operand_is_serial(output))
        return command_wrong_usage(invocation, "only a regular file can be added to");
    if (exceptions && (operand_is_serial(exceptions) || strcmp(exceptions, output) == 0))
        return command_wrong_usage(invocation, "--exceptions names a new file of its own");
    if ((exists && target == TO_RECORDS &&
         tool_refuse_options(invocation, "to fdl",
                             "describes a new file, not one that is added to")) ||
        (!exists && !operand_check_new(invocation, output)) ||
        (exceptions && !operand_check_new(invocation, exceptions)) ||
        (target == TO_RECORDS &&
         !tool_keyword_option(invocation, "to", fdl_formats, &(unsigned){0})))
        return CLI_WRONG_USAGE;
    return check_table_options(invocation, target);
}

static ExitStatus run(Invocation *invocation)
{
    Loader loader = {{invocation, invocation->operands.items[1]}};
    if (!loader_read_options(invocation, &loader.options))
        return CLI_WRONG_USAGE;
    Target target = find_target(invocation);
    bool exists = loader.destination.exists = loader.options.mode != COPY_NEW;
    char *found = exists ? operand_find(invocation, loader.destination.operand, ".DAT") : NULL;
    loader.destination.operand = found ?: loader.destination.operand;
    Layout *layout = NULL;
    ExitStatus exit = check_options(invocation, target, exists);
    if (exit == CLI_SUCCESS)
        exit = layout_option_read(invocation, &layout);
    if (exit == CLI_SUCCESS)
        exit = layout && target == TO_RECORDS ? import_run(&loader, layout)
                                              : convert_records(&loader, layout, target);
    layout_free(layout);
    free(found);
    return exit;
}

static const Option options[] = {
    {"fdl", "FDL", "describes the output: an FDL file, or FDL itself"},
    {"to", "FORMAT", "stream_lf, variable, fixed...; or csv, json, sqlite"},
    {"append", NULL, "add to the end of a file that exists"},
    {"merge", NULL, "add to an indexed or relative file that exists"},
    {"exceptions", "FILE", "set aside here what the output cannot take, and go on"},
    {"pad", "BYTE", "fill short fixed records with blanks, or BYTE", .value_is_optional = true},
    {"truncate", NULL, "cut records that are too long"},
    {"fixed-control", NULL, "vfc records' control bytes are the others' first data"},
    INPUT_KEY_OPTION,
    INPUT_OPTIONS,
    INPUT_FILTER_OPTIONS,
    LAYOUT_OPTIONS,
    {"table", "NAME", "of the SQLite table; otherwise the input's"},
    IMPORT_OPTIONS,
    {0},
};

const Command command_rms_convert = {
    .name = "rms convert",
    .operands = "INPUT OUTPUT",
    .summary = "Copy records into a file of any organization and format, or a table",
    .details = "Without --fdl or --to, the output is like the input. A record that does not\n"
               "fit stops the conversion, and no output is left. - is standard input or output.\n"
               "With --layout, records become CSV, JSON or SQLite, as --to or the output's type\n"
               "says; or else the input is CSV or JSON (--format csv), and becomes records.",
    .example = "macro32 rms convert parts.txt parts.idx --fdl parts.fdl\n"
               "macro32 rms convert from_vms.dat notes.txt --format variable --to stream_lf\n"
               "macro32 rms convert new.txt parts.idx --merge --exceptions refused.txt\n"
               "macro32 rms convert ledger.dat ledger.db --layout ledger.cpy\n"
               "macro32 rms convert ledger.csv ledger.dat --layout ledger.cpy",
    .options = options,
    .fewest_operands = 2,
    .most_operands = 2,
    .takes_archives = true,
    .run = run,
};
