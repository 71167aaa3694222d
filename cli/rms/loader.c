#include "cli/rms/loader.h"

#include "cli/rms/operand.h"
#include "rmslib/rules.h"

bool loader_read_options(Invocation *invocation, CopyOptions *options)
{
    const char *pad = command_option(invocation, "pad");
    unsigned pad_byte = ' ';
    if (pad && *pad && !tool_number_option(invocation, "pad", UINT8_MAX, &pad_byte))
        return false;
    *options = (CopyOptions){
        .mode = command_option(invocation, "append")  ? COPY_APPEND
                : command_option(invocation, "merge") ? COPY_MERGE
                                                      : COPY_NEW,
        .pads = pad,
        .pad_byte = (uint8_t)pad_byte,
        .truncates = command_option(invocation, "truncate"),
        .moves_control = command_option(invocation, "fixed-control"),
    };
    options->can_undo = options->mode != COPY_NEW;
    return true;
}

/* What --to FORMAT means: a sequential file, in which variable records have VMS's layout. */
static RmsAttributes sequential_attributes(const RmsAttributes *input, uint8_t format)
{
    return (RmsAttributes){
        .format = format,
        .record_attributes = format >= FAB$C_STM ? FAB$M_CR : 0,
        .control_size = input->control_size,
        .record_size = format == FAB$C_FIX && input->format == FAB$C_FIX ? input->record_size : 0,
    };
}

ExitStatus loader_choose_attributes(Loader *loader, const RmsAttributes *usual,
                                    FdlDefinition **definition)
{
    Invocation *invocation = loader->destination.invocation;
    const char *fdl = command_option(invocation, "fdl");
    *definition = fdl ? tool_read_fdl(invocation, fdl) : NULL;
    if (*definition)
        loader->attributes = (*definition)->attributes;
    if (fdl)
        return *definition ? CLI_SUCCESS : CLI_FAILURE;
    unsigned format = 0;
    if (!tool_keyword_option(invocation, "to", fdl_formats, &format))
        return CLI_WRONG_USAGE;
    loader->attributes =
        command_option(invocation, "to") ? sequential_attributes(usual, (uint8_t)format) : *usual;
    return tool_size_options(invocation, true, &loader->attributes) ? CLI_SUCCESS : CLI_WRONG_USAGE;
}

static void describe_size(const Copy *copy, Buffer *words)
{
    const RmsAttributes *attributes = &copy->attributes;
    size_t length = copy->last_length;
    buffer_format(words, " has %zu bytes", length);
    if (attributes->format == FAB$C_FIX && length < attributes->record_size)
        buffer_format(words, ", too few without --pad");
    else if (length > attributes_longest_record(attributes))
        buffer_format(words, ", too many without --truncate");
    else if (attributes->key_count)
        buffer_format(words, ", and key 0 needs %zu", rms_key_shortest_record(attributes->keys));
}

static LoaderOutcome stop(const Loader *loader)
{
    diagnostics_report(&loader->destination.invocation->diagnostics, SEVERITY_NOTE,
                       (Place){loader->destination.operand}, NULL,
                       "--exceptions FILE sets such records aside, and goes on");
    return LOADER_STOPPED;
}

static LoaderOutcome refuse(Loader *loader, const char *unit, uint64_t position, VmsStatus status)
{
    Invocation *invocation = loader->destination.invocation;
    bool is_rejected = loader->exceptions.path && copy_is_exception(status);
    if (is_rejected && !tool_may_report(invocation, loader->exceptions.count))
        return LOADER_REJECTED;
    Buffer doing = {0};
    buffer_format(&doing, "%s %llu of %s", unit, (unsigned long long)position, loader->source_path);
    if (status == RMS$_RSZ)
        describe_size(&loader->copy, &doing);
    progress_end(&loader->progress);
    (is_rejected ? tool_warn : tool_fail)(invocation, loader->destination.operand,
                                          buffer_string(&doing), status);
    buffer_free(&doing);
    return is_rejected                 ? LOADER_REJECTED
           : copy_is_exception(status) ? stop(loader)
                                       : LOADER_STOPPED;
}

LoaderOutcome loader_refuse_row(Loader *loader, size_t line, const char *fault)
{
    Invocation *invocation = loader->destination.invocation;
    bool is_rejected = loader->exceptions.path;
    progress_end(&loader->progress);
    if (tool_may_report(invocation, loader->exceptions.count))
        diagnostics_report(&invocation->diagnostics,
                           is_rejected ? SEVERITY_WARNING : SEVERITY_ERROR,
                           (Place){loader->source_path, (unsigned)line}, NULL, "%s", fault);
    if (destination_is_abandoned(loader->exceptions.count))
        return LOADER_STOPPED;
    return is_rejected ? LOADER_REJECTED : stop(loader);
}

LoaderOutcome loader_put(Loader *loader, const RmsRecord *record, const char *unit,
                         uint64_t position)
{
    if (loader->splits_lines && memchr(record->data.start, '\n', record->data.length)) {
        progress_end(&loader->progress);
        diagnostics_report(&loader->destination.invocation->diagnostics, SEVERITY_WARNING,
                           (Place){loader->destination.operand}, NULL,
                           "%s %llu holds a line feed, which will end it; so may later ones", unit,
                           (unsigned long long)position);
        loader->splits_lines = false;
    }
    VmsStatus status = copy_put(&loader->copy, record);
    progress_show(&loader->progress, loader->copy.processed);
    if (destination_is_abandoned(loader->copy.processed))
        return LOADER_STOPPED;
    return vms_succeeded(status) ? LOADER_TAKEN : refuse(loader, unit, position, status);
}

static bool check(const Loader *loader, const char *doing, VmsStatus status)
{
    const Destination *destination = &loader->destination;
    return vms_succeeded(status) ||
           tool_fail(destination->invocation, destination->operand, doing,
                     status == RMS$_FNF && !destination->exists ? RMS$_DNF : status);
}

static bool fill(Loader *loader, RmsFile *file)
{
    bool is_whole =
        check(loader, NULL, copy_begin(&loader->copy, file, loader->options)) &&
        exceptions_open(loader->destination.invocation, loader->of_source, &loader->exceptions) &&
        loader->feed(loader);
    progress_end(&loader->progress);
    is_whole &= exceptions_close(&loader->exceptions);
    if (!is_whole && loader->destination.exists)
        check(loader, "the records that were added are still in it", copy_undo(&loader->copy));
    copy_end(&loader->copy);
    return is_whole;
}

static bool write_file(void *context, const char *path)
{
    Loader *loader = context;
    RmsFile *file;
    bool exists = loader->destination.exists;
    if (!check(loader, NULL,
               exists ? rms_open(path, &COPY_OPENING, &file)
                      : rms_create(path, &loader->attributes, &COPY_CREATION, &file)))
        return false;
    bool is_whole = fill(loader, file);
    VmsStatus closed = rms_close(file);
    is_whole = is_whole && check(loader, NULL, closed);
    if (!is_whole && !exists)
        rms_erase(path);
    return is_whole;
}

/* What goes to a pipe has no side file, which would keep a record with a line feed whole. */
bool loader_run(Loader *loader)
{
    const Destination *destination = &loader->destination;
    RmsAttributes *attributes = &loader->attributes;
    if (!destination->exists &&
        !tool_check_attributes(destination->invocation, destination->operand, attributes))
        return false;
    if (operand_is_serial(destination->operand)) {
        attributes->history.has_protection = false;
        loader->splits_lines =
            attributes->organization == FAB$C_SEQ &&
            (attributes->format == FAB$C_STMLF || attributes->format == FAB$C_STM ||
             attributes_make_variable_text(attributes));
    }
    loader->progress = progress_begin("converted");
    bool is_done = destination_write(destination, write_file, loader);
    exceptions_conclude(&loader->exceptions, is_done);
    return is_done;
}
