#include "cli/rms/exceptions.h"

#include "rmslib/convert/copy.h"

static bool check(const Exceptions *exceptions, VmsStatus status)
{
    return vms_succeeded(status) || tool_fail(exceptions->invocation, exceptions->path, NULL,
                                              status == RMS$_FNF ? RMS$_DNF : status);
}

bool exceptions_open(Invocation *invocation, const RmsAttributes *input, Exceptions *exceptions)
{
    *exceptions = (Exceptions){invocation, command_option(invocation, "exceptions")};
    if (!exceptions->path)
        return true;
    RmsAttributes attributes = copy_exceptions_attributes(input);
    exceptions->is_made = check(
        exceptions, rms_create(exceptions->path, &attributes, &COPY_CREATION, &exceptions->file));
    return exceptions->is_made &&
           check(exceptions, rms_connect(exceptions->file, 0, 0, &exceptions->stream));
}

static bool put(Exceptions *exceptions, const RmsRecord *record)
{
    return check(exceptions, copy_reject(&(Copy){0}, exceptions->stream, record));
}

bool exceptions_add(Exceptions *exceptions, const RmsRecord *record)
{
    exceptions->count++;
    return put(exceptions, record);
}

static bool put_lines(Exceptions *exceptions, Text lines)
{
    while (lines.length) {
        const char *end = memchr(lines.start, '\n', lines.length);
        Text line = {lines.start, end ? (size_t)(end - lines.start) : lines.length};
        lines = text_slice(lines, line.length + 1, SIZE_MAX);
        line.length -= line.length && line.start[line.length - 1] == '\r';
        if (!put(exceptions, &(RmsRecord){line}))
            return false;
    }
    return true;
}

bool exceptions_add_row(Exceptions *exceptions, Text heading, Text row)
{
    return (exceptions->count++ || put_lines(exceptions, heading)) && put_lines(exceptions, row);
}

bool exceptions_close(Exceptions *exceptions)
{
    return !exceptions->file || check(exceptions, rms_close(exceptions->file));
}

void exceptions_conclude(const Exceptions *exceptions, bool is_done)
{
    if (!is_done && exceptions->is_made)
        rms_erase(exceptions->path);
    if (is_done && exceptions->count)
        diagnostics_report(
            &exceptions->invocation->diagnostics, SEVERITY_WARNING, (Place){exceptions->path}, NULL,
            "%llu record%s here and not in the output", (unsigned long long)exceptions->count,
            exceptions->count == 1 ? " is" : "s are");
}
