/* Opens a subcommand's input, with its own attributes or with those that the user states. */
#include "cli/rms/input.h"

#include "cli/rms/operand.h"
#include "vax/vms.h"

/* It shares with writers only if it must or is asked to, as that is slower. */
static VmsStatus open_as(Input *input, const RmsAttributes *stated)
{
    RmsFile **file = &input->file;
    const char *path = input_real_path(input);
    RmsOpening opening = {FAB$M_GET, FAB$M_SHRGET, .stated = stated,
                          .vms_layout = &input->description.attributes,
                          .drops_padding = !command_option(input->invocation, "keep-zeros")};
    VmsStatus status =
        command_option(input->invocation, "share") ? RMS$_FLK : rms_open(path, &opening, file);
    opening.sharing |= FAB$M_SHRPUT | FAB$M_SHRUPD | FAB$M_SHRDEL | FAB$M_NQL;
    if (status == RMS$_FLK)
        status = rms_open(path, &opening, file);
    return vms_succeeded(status) ? rms_connect(*file, 0, 0, &input->stream) : status;
}

ExitStatus input_read_stated(Invocation *invocation, const char *fdl_option, RmsAttributes *stated,
                             bool *is_stated)
{
    const char *fdl = command_option(invocation, fdl_option);
    bool has_format = command_option(invocation, "format");
    unsigned format = 0;
    *stated = (RmsAttributes){FAB$C_SEQ};
    if (!tool_keyword_option(invocation, "format", fdl_formats, &format) ||
        !tool_size_options(invocation, false, stated))
        return CLI_WRONG_USAGE;
    if (has_format && fdl)
        return command_wrong_usage(invocation, "give --format or --%s, not both", fdl_option);
    if ((has_format || fdl) && command_option(invocation, "text"))
        return command_wrong_usage(invocation, "--text is a format of its own; give no other");
    if (!has_format && (stated->record_size || stated->control_size))
        return command_wrong_usage(invocation, "a size needs a format to go with it");
    if (has_format && format == FAB$C_FIX && !stated->record_size)
        return command_wrong_usage(invocation, "--format fixed needs --size");

    *is_stated = fdl || has_format;
    stated->format = (uint8_t)format;
    stated->record_attributes = format > FAB$C_FIX ? FAB$M_CR : 0;
    if (!fdl)
        return tool_check_attributes(invocation, NULL, stated) ? CLI_SUCCESS : CLI_WRONG_USAGE;
    FdlDefinition *definition = tool_read_fdl(invocation, fdl);
    if (!definition)
        return CLI_FAILURE;
    *stated = definition->attributes;
    stated->keys = NULL;
    free(definition);
    return CLI_SUCCESS;
}

static void note(const Input *input, const char *text)
{
    diagnostics_report(&input->invocation->diagnostics, SEVERITY_NOTE, (Place){input->path}, NULL,
                       "%s", text);
}

static bool fail(const Input *input, const char *doing, VmsStatus status)
{
    const char *problem = input->vms_indexed ? vms_indexed_problem(input->vms_indexed) : NULL;
    problem = input->filter.fault ?: problem;
    return problem ? tool_fail_because(input->invocation, input->path, doing, status, problem)
                   : tool_fail(input->invocation, input->path, doing, status);
}

static bool open_vms_indexed(Input *input, const RmsAttributes *stated)
{
    VmsStatus status = vms_indexed_open(input_real_path(input), stated, &input->vms_indexed);
    if (vms_succeeded(status))
        status = open_as(input, &(RmsAttributes){FAB$C_SEQ});
    if (!vms_succeeded(status)) {
        fail(input, NULL, status);
        if (status == RMS$_RFM)
            note(input, "this is an indexed file in VMS's own layout; state its records' format, "
                        "as --format variable or --format fixed --size BYTES");
        return false;
    }
    RmsHistory history = input->description.attributes.history;
    input->description.attributes = *vms_indexed_attributes(input->vms_indexed);
    input->description.attributes.history =
        history.revised ? history : rms_describe(input->file).attributes.history;
    return true;
}

static bool open_file(Input *input, const RmsAttributes *stated)
{
    Invocation *invocation = input->invocation;
    bool is_text = command_option(invocation, "text");
    if ((is_text || operand_is_serial(input->path)) &&
        !(input->temporary = operand_receive(invocation, input->path, is_text)))
        return false;
    if (stated && stated->organization == FAB$C_IDX)
        return open_vms_indexed(input, stated);
    VmsStatus status = open_as(input, stated);
    if (status == RMS$_SUPPORT) {
        RmsAttributes recorded = input->description.attributes;
        input->is_stated |= recorded.format != FAB$C_UDF;
        return open_vms_indexed(input, stated ?: input->is_stated ? &recorded : NULL);
    }
    if (status == RMS$_FNF && strpbrk(input->path, "*%"))
        return diagnostics_fail(&invocation->diagnostics, input->path,
                                "this matches no file, or more than one");
    if (status == RMS$_ORG)
        return diagnostics_fail(
            &invocation->diagnostics, input->path,
            "this is a relative file without its attributes; copy the original's hidden .rms file "
            "too, or give its FDL, as in --input-fdl 'FILE; ORGANIZATION relative; BUCKET_SIZE 1; "
            "RECORD; FORMAT fixed; SIZE 80'");
    if (!vms_succeeded(status))
        return tool_fail(invocation, input->path, NULL, status);
    input->description = rms_describe(input->file);
    return true;
}

bool input_rewind(Input *input)
{
    input->count = input->place = 0;
    input->has_failed = false;
    filter_reset(&input->filter);
    if (input->vms_indexed)
        vms_indexed_rewind(input->vms_indexed);
    VmsStatus status = rms_rewind(input->stream, input->vms_indexed ? 0 : input->key_number);
    return vms_succeeded(status) || tool_fail(input->invocation, input->path, NULL, status);
}

static bool choose_key(Input *input, unsigned key_number)
{
    size_t key_count = input->description.attributes.key_count;
    if (key_number && key_number >= key_count)
        return diagnostics_fail(&input->invocation->diagnostics, input->path,
                                "there is no key %u: the file has %zu", key_number, key_count);
    input->key_number = (uint8_t)key_number;
    if (key_number && input->vms_indexed) {
        input->catalogue = catalogue_new(input->vms_indexed);
        VmsStatus status = catalogue_prepare(input->catalogue, key_number);
        if (!vms_succeeded(status))
            return fail(input, NULL, status);
        if (catalogue_lacks_order(input->catalogue, key_number))
            diagnostics_report(&input->invocation->diagnostics, SEVERITY_WARNING,
                               (Place){input->path}, NULL, CATALOGUE_LACKS_ORDER,
                               (size_t)key_number);
    }
    return input_rewind(input);
}

ExitStatus input_open(Invocation *invocation, const char *operand, Input *input)
{
    *input = (Input){invocation, operand_find(invocation, operand, ".DAT")};
    RmsAttributes stated;
    unsigned key_number = 0;
    ExitStatus exit = input_read_stated(invocation, "input-fdl", &stated, &input->is_stated);
    if (exit != CLI_SUCCESS)
        return exit;
    if (!tool_number_option(invocation, "key", RMS_MOST_KEYS - 1, &key_number))
        return CLI_WRONG_USAGE;
    if (!open_file(input, input->is_stated ? &stated : NULL) || !choose_key(input, key_number))
        return CLI_FAILURE;
    uint8_t format = input->description.attributes.format;
    exit = filter_choose(invocation, &input->description.attributes, &input->filter);
    input->is_stated |= format != input->description.attributes.format && format != FAB$C_STMLF;
    return exit;
}

static VmsStatus get(void *context, RmsRecord *record)
{
    static const RmsRequest next = {RAB$C_SEQ, .options = RAB$M_NLK | RAB$M_RRL};
    Input *input = context;
    if (input->catalogue)
        return catalogue_read(input->catalogue, input->key_number, input->place++, record);
    return input->vms_indexed ? vms_indexed_next(input->vms_indexed, record)
                              : rms_get(input->stream, &next, record);
}

/* A length word at the start would show counted records. */
static bool seems_fixed(Input *input, size_t size)
{
    const RmsDescription *description = &input->description;
    uint64_t bytes =
        (uint64_t)(description->end_block - 1) * RMS_BLOCK_SIZE + description->first_free_byte;
    RmsRecord first;
    return !input->is_stated && !input->filter.kind &&
           !command_archive_advice(input_real_path(input)) &&
           description->attributes.format == FAB$C_STMLF && size && size <= RMS_LONGEST_RECORD &&
           bytes % (size + size % 2) == 0 && vms_succeeded(get(input, &first)) &&
           (first.data.length != size || bytes == size) &&
           !text_equal(text_slice(first.data, 0, 2), (Text){(const char *)&size, 2});
}

bool input_try_fixed(Input *input, size_t size)
{
    if (!seems_fixed(input, size))
        return input_rewind(input);
    rms_close(input->file);
    RmsAttributes fixed = {FAB$C_SEQ, FAB$C_FIX, .record_size = (uint16_t)size};
    VmsStatus status = open_as(input, &fixed);
    if (!vms_succeeded(status))
        return fail(input, NULL, status);
    input->description = rms_describe(input->file);
    input->is_stated = true;
    diagnostics_report(&input->invocation->diagnostics, SEVERITY_NOTE, (Place){input->path}, NULL,
                       "the file has no attributes, so it is read by the layout's size, as with "
                       "--format fixed --size %zu",
                       size);
    return true;
}

bool input_next(Input *input, RmsRecord *record)
{
    VmsStatus status =
        input->filter.kind ? filter_next(&input->filter, get, input, record) : get(input, record);
    if (vms_succeeded(status)) {
        progress_show(&input->progress, ++input->count);
        return true;
    }
    progress_end(&input->progress);
    input->has_failed = status != RMS$_EOF;
    if (input->has_failed) {
        char *doing = memory_format("record %llu", (unsigned long long)input->count + 1);
        fail(input, doing, status);
        free(doing);
    }
    if (status == RMS$_IRC && input->is_stated && !input->filter.fault) {
        const RmsAttributes *stated = &input->description.attributes;
        bool is_padded = stated->organization != FAB$C_IDX && stated->format == FAB$C_FIX &&
                         stated->record_size % 2;
        note(input, is_padded ? "VMS follows each record of an odd size with one more byte, and "
                                "this file may lack those"
                              : "the file may not have the format or size that was stated");
    }
    return false;
}

bool input_find_longest(Input *input, uint16_t *length)
{
    size_t longest = 0;
    for (RmsRecord record; input_next(input, &record);)
        if (longest < record.data.length)
            longest = record.data.length;
    *length = longest < RMS_LONGEST_RECORD ? (uint16_t)longest : RMS_LONGEST_RECORD;
    return !input->has_failed && input_rewind(input);
}

void input_close(Input *input)
{
    progress_end(&input->progress);
    filter_reset(&input->filter);
    if (input->file)
        rms_close(input->file);
    catalogue_free(input->catalogue);
    if (input->vms_indexed)
        vms_indexed_close(input->vms_indexed);
    if (input->temporary)
        rms_erase(input->temporary);
    free(input->temporary);
    free(input->path);
}
