/* Parses the command line. This is not getopt_long, which accepts abbreviations: a script that used
 * one would break when a later release adds an option that starts the same way. */
#include "cli/command.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/suggest.h"
#include "cli/help.h"
#include "vax/archive_kind.h"

/* Only a regular file is looked into, as a pipe can be read only once. */
const char *command_archive_advice(const char *path)
{
    struct stat facts;
    int descriptor =
        stat(path, &facts) == 0 && S_ISREG(facts.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return NULL;
    char start[ARCHIVE_SAMPLE_SIZE];
    ssize_t length = read(descriptor, start, sizeof start);
    close(descriptor);
    return length > 0 ? archive_kind_advice((Text){start, (size_t)length}) : NULL;
}

const char *command_word(const Command *command)
{
    const char *blank = strrchr(command->name, ' ');
    return blank ? blank + 1 : command->name;
}

const char *command_option(const Invocation *invocation, const char *name)
{
    const char *value = NULL;
    ARRAY_FOR_EACH (given, &invocation->options)
        if (strcmp(given->option->name, name) == 0)
            value = given->value;
    return value;
}

StringList command_option_values(const Invocation *invocation, const char *name)
{
    StringList values = {0};
    ARRAY_FOR_EACH (given, &invocation->options)
        if (strcmp(given->option->name, name) == 0)
            ARRAY_PUSH(&values, given->value);
    return values;
}

ExitStatus command_wrong_usage(Invocation *invocation, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnostics_report_list(&invocation->diagnostics, SEVERITY_ERROR, (Place){0}, NULL, format,
                            arguments);
    va_end(arguments);
    const char *name = invocation->command->name;
    fprintf(stderr, "Try 'macro32 %s%s--help'.\n", name, *name ? " " : "");
    return CLI_WRONG_USAGE;
}

static ExitStatus reject_unknown(Invocation *invocation, const char *kind, const char *word,
                                 const char *dashes, Suggestion suggestion)
{
    if (!suggestion.best.length)
        return command_wrong_usage(invocation, "unknown %s '%s'", kind, word);
    return command_wrong_usage(invocation, "unknown %s '%s'; did you mean '%s%.*s'?", kind, word,
                               dashes, TEXT_ARGS(suggestion.best));
}

/* Takes the option at **next, and its value, and moves *next to the last word that it used. */
static ExitStatus take_option(Invocation *invocation, char ***next)
{
    const char *word = **next;
    bool is_long = word[1] == '-';
    const char *name = word + (is_long ? 2 : 1);
    Suggestion suggestion = {.typed = {name, strcspn(name, "=")}};
    suggest_consider(&suggestion, TEXT("help"));

    const Option *option = invocation->command->options;
    for (; option && option->name; option++) {
        if (is_long ? text_equal(suggestion.typed, text_of(option->name)) : *name == option->letter)
            break;
        suggest_consider(&suggestion, text_of(option->name));
    }
    if (!option || !option->name)
        return reject_unknown(invocation, "option", word, "--", suggestion);

    const char *rest = name + (is_long ? suggestion.typed.length : 1);
    const char *value = is_long && *rest ? rest + 1 : rest;
    if (*rest && !option->value)
        return command_wrong_usage(invocation, "--%s takes no value", option->name);
    if (option->value && !option->value_is_optional) {
        if (!*rest && (*next)[1])
            value = *++*next;
        if (!*value)
            return command_wrong_usage(invocation, "--%s needs %s", option->name, option->value);
    }
    ARRAY_PUSH(&invocation->options, (GivenOption){option, value});
    return CLI_SUCCESS;
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

/* An option that lacks its value takes the operand after it. */
ExitStatus command_lacks_operands(Invocation *invocation)
{
    const Command *command = invocation->command;
    const GivenOption *last = invocation->options.count ? ARRAY_LAST(&invocation->options) : NULL;
    if (!last || !*last->value)
        return command_wrong_usage(invocation, "%s needs %s", command->name, command->operands);
    return command_wrong_usage(invocation, "%s needs %s; '%s' is the value of --%s", command->name,
                               command->operands, last->value, last->option->name);
}

static ExitStatus run_command(Invocation *invocation, char **words)
{
    const Command *command = invocation->command;
    for (; *words && strcmp(*words, "--") != 0; words++) {
        if (asks_for_help(*words)) {
            help_print(command, stdout);
            return CLI_SUCCESS;
        }
        if ((*words)[0] != '-' || !(*words)[1])
            ARRAY_PUSH(&invocation->operands, *words);
        else if (take_option(invocation, &words) != CLI_SUCCESS)
            return CLI_WRONG_USAGE;
    }
    StringList *rest =
        command->takes_program_arguments ? &invocation->program_arguments : &invocation->operands;
    while (*words && *++words)
        ARRAY_PUSH(rest, *words);

    if (invocation->operands.count < command->fewest_operands)
        return command_lacks_operands(invocation);
    if (command->most_operands && invocation->operands.count > command->most_operands)
        return command_wrong_usage(invocation, "'%s' is one operand too many: %s takes %s",
                                   invocation->operands.items[command->most_operands],
                                   command->name, command->operands);
    ARRAY_FOR_EACH (operand, &invocation->operands) {
        const char *advice = command->takes_archives ? NULL : command_archive_advice(*operand);
        if (advice)
            return diagnostics_fail(&invocation->diagnostics, *operand, "%s", advice), CLI_FAILURE;
    }
    return command->run(invocation);
}

static ExitStatus dispatch(Invocation *invocation, const Command *command, char **words)
{
    invocation->command = command;
    if (!command->subcommands)
        return run_command(invocation, words);
    if (!*words) {
        help_print(command, stderr);
        return CLI_WRONG_USAGE;
    }
    if (asks_for_help(*words)) {
        help_print(command, stdout);
        return CLI_SUCCESS;
    }

    bool is_option = **words == '-';
    Suggestion suggestion = {.typed = text_of(*words + strspn(*words, "-"))};
    suggest_consider(&suggestion, TEXT("help"));
    for (const Option *option = command->options; option && option->name; option++)
        suggest_consider(&suggestion, text_of(option->name));
    if (is_option || (suggestion.best.length && suggestion.distance == 0))
        return reject_unknown(invocation, is_option ? "option" : "command", *words, "--",
                              suggestion);

    suggestion.best = (Text){0};
    for (const Command *const *next = command->subcommands; *next; next++) {
        if (strcmp(*words, command_word(*next)) == 0)
            return dispatch(invocation, *next, words + 1);
        suggest_consider(&suggestion, text_of(command_word(*next)));
    }
    return reject_unknown(invocation, "command", *words, "", suggestion);
}

ExitStatus command_main(const Command *root, int argc, char **argv)
{
    Invocation invocation = {.diagnostics = diagnostics_to(stderr)};
    ExitStatus status = dispatch(&invocation, root, argv + (argc > 0));
    ARRAY_FREE(&invocation.options);
    ARRAY_FREE(&invocation.operands);
    ARRAY_FREE(&invocation.program_arguments);
    return status;
}
