#include "cli/rms/layout_option.h"

#include <errno.h>

#include "cli/rms/operand.h"
#include "cli/rms/tool.h"
#include "fields/layout/read.h"
#include "lexer/source.h"

/* The argument is the layout itself if it is no file's name, and could be one. */
static Layout *read_argument(Invocation *invocation, const char *argument,
                             const LayoutOptions *options)
{
    Buffer source = {0};
    char *path = operand_find(invocation, argument, "");
    int error = source_read(strcmp(argument, "-") == 0 ? "/dev/stdin" : path, &source);
    free(path);
    bool is_inline = (error == ENOENT || error == ENAMETOOLONG) && strpbrk(argument, ": \n");
    Layout *layout = NULL;
    if (error && !is_inline)
        diagnostics_fail(&invocation->diagnostics, argument, "%s", source_error_text(error));
    else
        layout = layout_read(is_inline ? text_of(argument) : buffer_text(&source),
                             is_inline ? "layout" : argument, options, &invocation->diagnostics);
    buffer_free(&source);
    return layout;
}

ExitStatus layout_option_read(Invocation *invocation, Layout **layout)
{
    const char *argument = command_option(invocation, "layout");
    const char *charset = command_option(invocation, "charset");
    *layout = NULL;
    if (!argument)
        return tool_refuse_options(invocation, "charset variant g-float", "needs --layout");
    LayoutOptions options = {.has_g_floating = command_option(invocation, "g-float")};
    if (!charset_load(charset ?: CHARSET_DEFAULT, &options.charset))
        return command_wrong_usage(invocation,
                                   "--charset takes dec-mcs, utf-8, or a set of one byte a "
                                   "character that 'iconv --list' shows; not '%s'",
                                   charset);
    options.variants = command_option_values(invocation, "variant");
    *layout = read_argument(invocation, argument, &options);
    ARRAY_FREE(&options.variants);
    return *layout ? CLI_SUCCESS : CLI_FAILURE;
}
