#include "cli/rms/doubt.h"

#include "vax/vms.h"

/* The size of the records that can be read, if it is the same for all; else 0. */
static size_t common_size(const Input *input)
{
    VmsIndexed *file;
    RmsRecord record;
    size_t size = 0;
    bool is_common = vms_succeeded(vms_indexed_open(input_real_path(input), NULL, &file));
    while (is_common && vms_succeeded(vms_indexed_next(file, &record))) {
        is_common = !size || size == record.data.length;
        size = record.data.length;
    }
    vms_indexed_close(file);
    return is_common ? size : 0;
}

void doubt_warn(const Input *input)
{
    Diagnostics *diagnostics = &input->invocation->diagnostics;
    const RmsDescription *description = &input->description;
    uint8_t format = description->attributes.format;
    if (description->doubt.problem[0] && !input->is_stated) {
        char *text = rms_doubt_text(&description->doubt, true);
        diagnostics_report(diagnostics, SEVERITY_WARNING, (Place){input->path}, NULL, "%s", text);
        free(text);
    } else if (description->has_stale_side_file) {
        diagnostics_report(diagnostics, SEVERITY_WARNING, (Place){input->path}, NULL,
                           "another tool has changed the file since its attributes were recorded; "
                           "reading it as %s records",
                           fdl_keyword_name(fdl_formats, format));
    }
    const char *advice = description->doubt.problem[0] || input->is_stated
                             ? NULL
                             : command_archive_advice(input_real_path(input));
    if (advice)
        diagnostics_report(diagnostics, SEVERITY_WARNING, (Place){input->path}, NULL, "%s", advice);
    if (description->is_recognised)
        diagnostics_report(diagnostics, SEVERITY_NOTE, (Place){input->path}, NULL,
                           "the file has no attributes, and is read as with --format %s",
                           fdl_keyword_name(fdl_formats, format));
    if (description->padding)
        diagnostics_report(diagnostics, SEVERITY_WARNING, (Place){input->path}, NULL,
                           "the last %llu bytes are zeros, and are left out as padding; "
                           "--format and --keep-zeros read them as records",
                           (unsigned long long)description->padding);
    size_t size =
        input->vms_indexed && !input->is_stated && format == FAB$C_VAR ? common_size(input) : 0;
    if (size)
        diagnostics_report(diagnostics, SEVERITY_WARNING, (Place){input->path}, NULL,
                           "reading it as variable records, but all have one size; if it was fixed "
                           "on VMS, give --format fixed --size %zu",
                           size);
}
