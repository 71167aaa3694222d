/* Messages, options and FDL for the subcommands of `macro32 rms`. */
#include "cli/rms/tool.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/rms/operand.h"
#include "lexer/source.h"
#include "vax/vms.h"

enum {
    MOST_REPORTS_ON_TERMINAL = 20
};

/* Where VMS's own words would mislead or leave the user without a next step. */
static const char *explanation(VmsStatus status)
{
    static const struct {
        VmsStatus status;
        const char *text;
    } texts[] = {
        {RMS$_DEV, "not a regular file"},
        {RMS$_FEX, "the file already exists"},
        {RMS$_IFA, "its record format is in doubt; state it with --format or 'macro32 rms set'"},
        {RMS$_PLG, "the file's prologue is damaged, or the file has been cut short"},
        {RMS$_PLV, "the file was written in a later format than this macro32 knows"},
        {RMS$_CHK, "the file is damaged or has been cut short"},
        {RMS$_TRE, "an index is damaged"},
        {RMS$_IRC, "the record is damaged or incomplete"},
        {RMS$_FLG, "key 0 can have neither CHANGES nor NULL_KEY"},
        {RMS$_RFM,
         "an indexed file's FORMAT is fixed or variable; a relative file's may be vfc too"},
        {RMS$_MRS, "the record SIZE is missing, or too large for this organization or BUCKET_SIZE"},
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (texts[i].status == status)
            return texts[i].text;
    return NULL;
}

static void report(Invocation *invocation, Severity severity, const char *path, const char *doing,
                   VmsStatus status, const char *reason)
{
    const VmsMessage *message = vms_message_find(status);
    diagnostics_report(&invocation->diagnostics, severity, (Place){path},
                       message ? message->ident : NULL, "%s%s%s", doing ?: "", doing ? ": " : "",
                       reason);
}

bool tool_fail_because(Invocation *invocation, const char *path, const char *doing,
                       VmsStatus status, const char *reason)
{
    report(invocation, SEVERITY_ERROR, path, doing, status, reason);
    return false;
}

static bool report_with_value(Invocation *invocation, Severity severity, const char *path,
                              const char *doing, VmsStatus status, uint32_t value)
{
    const VmsMessage *message = vms_message_find(status);
    const char *text = explanation(status) ?: message ? message->text : "unknown error";
    const char *directive = strstr(text, "!UL");
    char *full =
        directive ? memory_format("%.*s%u%s", (int)(directive - text), text, value, directive + 3)
                  : memory_copy_string(text);
    report(invocation, severity, path, doing, status, full);
    free(full);
    return false;
}

bool tool_fail(Invocation *invocation, const char *path, const char *doing, VmsStatus status)
{
    return report_with_value(invocation, SEVERITY_ERROR, path, doing, status, 0);
}

bool tool_warn(Invocation *invocation, const char *path, const char *doing, VmsStatus status)
{
    return report_with_value(invocation, SEVERITY_WARNING, path, doing, status, 0);
}

bool tool_may_report(Invocation *invocation, uint64_t earlier)
{
    if (earlier < MOST_REPORTS_ON_TERMINAL || !isatty(STDERR_FILENO))
        return true;
    if (earlier == MOST_REPORTS_ON_TERMINAL)
        diagnostics_report(&invocation->diagnostics, SEVERITY_NOTE, (Place){0}, NULL,
                           "there are more; 2>FILE gets a message for each");
    return false;
}

bool tool_check_attributes(Invocation *invocation, const char *source,
                           const RmsAttributes *attributes)
{
    uint32_t key;
    VmsStatus status = rms_attributes_check(attributes, &key);
    return vms_succeeded(status) ||
           report_with_value(invocation, SEVERITY_ERROR, source, NULL, status, key);
}

FdlDefinition *tool_read_fdl(Invocation *invocation, const char *argument)
{
    Buffer source = {0};
    char *path = operand_find(invocation, argument, ".FDL");
    int error = source_read(strcmp(argument, "-") == 0 ? "/dev/stdin" : path, &source);
    free(path);
    bool is_inline = (error == ENOENT || error == ENAMETOOLONG) && strchr(argument, ' ');
    const char *name = is_inline ? "FDL" : argument;
    FdlDefinition *definition = NULL;
    if (error && !is_inline)
        diagnostics_fail(&invocation->diagnostics, argument, "%s", source_error_text(error));
    else if (!is_inline && !source.length)
        diagnostics_fail(&invocation->diagnostics, argument, "the FDL is empty");
    else
        definition = fdl_read(is_inline ? text_of(argument) : buffer_text(&source), name,
                              &invocation->diagnostics);
    buffer_free(&source);
    if (!definition || tool_check_attributes(invocation, name, &definition->attributes))
        return definition;
    free(definition);
    return NULL;
}

bool tool_number_option(Invocation *invocation, const char *name, unsigned highest, unsigned *value)
{
    const char *text = command_option(invocation, name);
    if (!text)
        return true;
    char *end;
    unsigned long number = strtoul(text, &end, 10);
    if (*end || end == text || number > highest) {
        command_wrong_usage(invocation, "--%s takes a number from 0 to %u, not '%s'", name, highest,
                            text);
        return false;
    }
    *value = (unsigned)number;
    return true;
}

bool tool_keyword_option(Invocation *invocation, const char *name, const FdlKeyword *keywords,
                         unsigned *value)
{
    const char *text = command_option(invocation, name);
    const FdlKeyword *keyword = text ? fdl_keyword_find(keywords, text_of(text)) : NULL;
    if (keyword)
        *value = keyword->code;
    if (keyword || !text)
        return true;
    Buffer choices = fdl_keyword_list(keywords);
    command_wrong_usage(invocation, "--%s takes one of %s; not '%s'", name, buffer_string(&choices),
                        text);
    buffer_free(&choices);
    return false;
}

ExitStatus tool_refuse_options(Invocation *invocation, const char *names, const char *reason)
{
    ARRAY_FOR_EACH (given, &invocation->options) {
        const char *name = given->option->name;
        for (const char *at = names; (at = strstr(at, name)); at++)
            if ((at == names || at[-1] == ' ') && strcspn(at, " ") == strlen(name))
                return command_wrong_usage(invocation, "--%s %s", name, reason);
    }
    return CLI_SUCCESS;
}

static bool is_format(const char *text, uint8_t format)
{
    const FdlKeyword *keyword = fdl_keyword_find(fdl_formats, text_of(text));
    return keyword && keyword->code == format;
}

bool tool_size_options(Invocation *invocation, bool of_output, RmsAttributes *attributes)
{
    const char *from = command_option(invocation, "format"), *to = command_option(invocation, "to");
    struct {
        const char *name;
        uint8_t format; /* that needs it */
        unsigned highest, value;
    } sizes[] = {
        {"size", FAB$C_FIX, RMS_LONGEST_RECORD, attributes->record_size},
        {"control-size", FAB$C_VFC, UINT8_MAX, attributes->control_size},
    };
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        bool is_of_output =
            to && (!from || (is_format(to, sizes[i].format) && !is_format(from, sizes[i].format)));
        if (is_of_output == of_output &&
            !tool_number_option(invocation, sizes[i].name, sizes[i].highest, &sizes[i].value))
            return false;
    }
    attributes->record_size = (uint16_t)sizes[0].value;
    attributes->control_size = (uint8_t)sizes[1].value;
    return true;
}

bool tool_print(Invocation *invocation, Buffer *text)
{
    int error = file_write_all(STDOUT_FILENO, buffer_text(text));
    text->length = 0;
    if (error && error != EPIPE)
        diagnostics_fail(&invocation->diagnostics, NULL, "cannot write the output: %s",
                         strerror(error));
    return !error;
}

bool tool_prints_to_file(void)
{
    struct stat facts;
    return fstat(STDOUT_FILENO, &facts) == 0 && S_ISREG(facts.st_mode);
}
