/* The table of the debugger's commands, and the reading of a command line. */
#include "base/suggest.h"
#include "debugger/expression.h"
#include "debugger/qualifiers.h"

typedef struct {
    const char *name;
    const char *operands;
    const char *help;
    bool (*run)(Debugger *debugger, Operands *operands);
    const char *aliases[3];
    unsigned qualifiers; /* the QUALIFIER_ bits that it accepts */
    int variant;
} DebuggerCommand;

enum {
    FOR_STEPS = STEP_DEPTHS | STEP_UNITS,
    FOR_POINTS = QUALIFIER_AFTER | QUALIFIER_TEMPORARY | QUALIFIER_SILENT,
    FOR_BREAKS = FOR_POINTS | QUALIFIER_EXCEPTION,
    FOR_VALUES = QUALIFIER_TYPE | QUALIFIER_RADIX,
    FOR_RADIXES = QUALIFIER_INPUT | QUALIFIER_OUTPUT,
};

static bool help(Debugger *debugger, Operands *operands);

static bool quit(Debugger *debugger, Operands *operands)
{
    debugger->is_quitting = true;
    debugger->is_restarting = operands->variant;
    return true;
}

/* An abbreviation selects the first command that begins with it. */
static const DebuggerCommand commands[] = {
    {"go", "[PLACE]", "run to a breakpoint or the end", motion_go, {"continue", "run"}},
    {"step", "[COUNT]", "run one line, into calls", motion_step, .qualifiers = FOR_STEPS},
    {"next", "[COUNT]", "run one line, over calls", motion_step,
     .variant = QUALIFIER_LINE | QUALIFIER_OVER},
    {"stepi", "[COUNT]", "run one instruction, into calls", motion_step, .aliases = {"si"},
     .variant = QUALIFIER_INSTRUCTION | QUALIFIER_INTO},
    {"nexti", "[COUNT]", "run one instruction, over calls", motion_step, .aliases = {"ni"},
     .variant = QUALIFIER_INSTRUCTION | QUALIFIER_OVER},
    {"finish", "", "run until this routine returns", motion_step, .variant = QUALIFIER_RETURN},
    {"break", "[PLACE] [CLAUSES]", "stop at a label, LINE or FILE:LINE", points_set,
     .qualifiers = FOR_BREAKS, .variant = POINT_BREAK},
    {"watch", "[/TYPE] LOCATION [COUNT]", "stop when a value changes", points_set,
     .qualifiers = FOR_POINTS | FOR_VALUES, .variant = POINT_WATCH},
    {"delete", "[NUMBER]", "remove a breakpoint or a watch, or all", points_delete},
    {"examine", "[/TYPE] LOCATION [COUNT]", "show data, a FAB, a RAB, a NAM or an XAB",
     examine_memory, .aliases = {"x", "print"},
     .qualifiers = FOR_VALUES | QUALIFIER_INSTRUCTION | QUALIFIER_SOURCE},
    {"evaluate", "EXPRESSION", "show a number, as a label or a status too", examine_expression,
     .aliases = {"symbolize"}, .qualifiers = QUALIFIER_RADIX | QUALIFIER_DETAIL},
    {"deposit", "[/TYPE] LOCATION = VALUE", "change a register or memory", deposit_value,
     .qualifiers = FOR_VALUES},
    {"registers", "", "show the registers and condition codes", examine_registers},
    {"backtrace", "[COUNT]", "show the active calls", where_backtrace, {"bt", "where"}},
    {"list", "[PLACE]", "show source lines", where_list},
    {"type", "[FIRST[:LAST]]", "show these source lines", where_type},
    {"disassemble", "[PLACE] [COUNT]", "show instructions", where_disassemble},
    {"breakpoints", "", "show the breakpoints and watches", points_list},
    {"trace", "[PLACE] [CLAUSES]", "report each pass, and go on", points_set,
     .qualifiers = FOR_BREAKS, .variant = POINT_TRACE},
    {"restart", "", "start the program again, keeping the breakpoints", quit, .aliases = {"rerun"},
     .variant = true},
    {"help", "[COMMAND]", "show this list", help},
    {"quit", "", "close the program's files and leave", quit, {"exit"}},
    {0},
};

/* The VMS debugger's names for some of these commands. */
static const struct {
    const char *phrase, *meaning;
} synonyms[] = {
    {"set break", "break"},        {"set watch", "watch"},        {"set trace", "trace"},
    {"show break", "breakpoints"}, {"show watch", "breakpoints"}, {"show trace", "breakpoints"},
    {"show calls", "backtrace"},
};

/* The VMS debugger's commands of two words. Each word may be abbreviated. */
static const DebuggerCommand phrases[] = {
    {"cancel break", "PLACE or /all", "remove breakpoints", points_cancel,
     .qualifiers = QUALIFIER_ALL | QUALIFIER_EXCEPTION, .variant = POINT_BREAK},
    {"cancel trace", "PLACE or /all", "remove tracepoints", points_cancel,
     .qualifiers = QUALIFIER_ALL | QUALIFIER_EXCEPTION, .variant = POINT_TRACE},
    {"cancel watch", "LOCATION or /all", "remove watches", points_cancel,
     .qualifiers = QUALIFIER_ALL, .variant = POINT_WATCH},
    {"cancel all", "", "remove all three kinds", points_cancel, .variant = POINTS_OF_ANY_KIND},
    {"set radix", "RADIX", "binary, octal, decimal or hexadecimal", settings_set_radix,
     .qualifiers = FOR_RADIXES},
    {"cancel radix", "", "go back to the first radixes", settings_cancel_radix,
     .qualifiers = FOR_RADIXES},
    {"show radix", "", "show the radixes", settings_show_radix},
    {"set step", "KEYWORD,...", "say what 'step' does: into, over, line, instruction...",
     settings_set_step},
    {"show symbol", "NAME,...", "show symbols; * and % are wildcards", symbols_show,
     .qualifiers = QUALIFIER_DETAIL},
    {"show module", "[NAME,...]", "show the modules", symbols_show_modules},
    {"set module", "NAME,... or /all", "no effect: every module is set", symbols_set_module,
     .qualifiers = QUALIFIER_ALL},
    {"set language", "MACRO", "no effect", settings_set_language},
    {0},
};

static const DebuggerCommand *find_command(Text word)
{
    for (const DebuggerCommand *command = commands; command->name; command++)
        if (words_abbreviate(word, command->name))
            return command;
    for (const DebuggerCommand *command = commands; command->name; command++)
        for (const char *const *alias = command->aliases; *alias; alias++)
            if (words_abbreviate(word, *alias))
                return command;
    return NULL;
}

static bool reject_command(Debugger *debugger, Text word)
{
    Suggestion suggestion = {.typed = word};
    for (const DebuggerCommand *command = commands; command->name; command++)
        suggest_consider(&suggestion, text_of(command->name));
    if (suggestion.best.length)
        return debugger_fail(debugger, "unknown command '%.*s'; did you mean '%.*s'?",
                             TEXT_ARGS(word), TEXT_ARGS(suggestion.best));
    return debugger_fail(debugger, "unknown command '%.*s'; 'help' lists them", TEXT_ARGS(word));
}

static void describe(const DebuggerCommand *command, Buffer *out)
{
    buffer_format(out, "%-12s %-24s %s", command->name, command->operands, command->help);
    for (const char *const *alias = command->aliases; *alias; alias++)
        buffer_format(out, "%s%s%s", alias == command->aliases ? " (" : ", ", *alias,
                      alias[1] ? "" : ")");
    buffer_append_byte(out, '\n');
}

/* Takes the two words from the front of the line if they abbreviate those of the phrase. */
static bool take_phrase(Text *line, const char *phrase)
{
    Text rest = *line, verb = words_next(&rest), object = words_next(&rest);
    const char *second = strchr(phrase, ' ') + 1;
    if (!words_abbreviate(verb, phrase) || !words_abbreviate(object, second))
        return false;
    *line = rest;
    return true;
}

/* Takes the command's name from the front of the line. Reports one that is unknown. */
static const DebuggerCommand *take_command(Debugger *debugger, Text *line)
{
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        if (take_phrase(line, synonyms[i].phrase))
            return find_command(text_of(synonyms[i].meaning));
    for (const DebuggerCommand *command = phrases; command->name; command++)
        if (take_phrase(line, command->name))
            return command;

    Text whole = *line, name = words_next(line);
    /* On VMS, D is DEPOSIT. Here it is also `delete`, which never has an equals sign. */
    if (words_abbreviate(name, "deposit") && memchr(line->start, '=', line->length))
        name = TEXT("deposit");
    const DebuggerCommand *command = find_command(name);
    Text object = words_next(&(Text){line->start, line->length});
    if (!command && object.length &&
        (words_abbreviate(name, "set") || words_abbreviate(name, "show") ||
         words_abbreviate(name, "cancel")))
        name.length = object.start + object.length - name.start;
    if (!command)
        reject_command(debugger, name.length ? name : whole);
    return command;
}

static void describe_clauses(Buffer *out)
{
    buffer_format(out, "\nA breakpoint, a tracepoint or a watch takes /after:COUNT, /temporary and "
                       "/silent.\nIts CLAUSES are WHEN (R2 EQL 4) and DO (COMMAND; COMMAND).\n");
}

static void describe_types(Buffer *out)
{
    buffer_format(out, "\nA LOCATION is written as an operand: R1, TABLE[R1], (R1), @8(AP). "
                       "A TYPE is one of:\n");
    for (const ValueType *type = value_types; type->name; type++)
        buffer_format(out, "  %-14s %s\n", type->name, type->help);
    buffer_format(out, "\nCommands and types may be shortened.\n");
}

static bool help(Debugger *debugger, Operands *operands)
{
    Buffer *out = &debugger->output;
    unsigned qualifiers = FOR_POINTS | FOR_VALUES;
    if (operands->rest.length) {
        const DebuggerCommand *wanted = take_command(debugger, &operands->rest);
        if (!wanted)
            return false;
        describe(wanted, out);
        qualifiers = wanted->qualifiers;
    } else {
        for (const DebuggerCommand *command = commands; command->name; command++)
            describe(command, out);
        for (const DebuggerCommand *command = phrases; command->name; command++)
            describe(command, out);
    }
    if (qualifiers & QUALIFIER_AFTER)
        describe_clauses(out);
    if (qualifiers & QUALIFIER_TYPE)
        describe_types(out);
    return true;
}

static bool execute(Debugger *debugger, Text line)
{
    const DebuggerCommand *command = take_command(debugger, &line);
    if (!command)
        return false;
    Operands operands = {.variant = command->variant, .rest = line};
    if (!qualifiers_take(debugger, command->qualifiers, &operands))
        return false;
    operands.rest = text_trim(operands.rest);
    return (*command->operands || expression_end(debugger, &operands.rest)) &&
           command->run(debugger, &operands);
}

void commands_queue(Debugger *debugger, Text list)
{
    Buffer queue = {0};
    buffer_append_text(&queue, list);
    buffer_append_byte(&queue, '\n');
    buffer_append_text(&queue, buffer_text(&debugger->queued));
    buffer_free(&debugger->queued);
    debugger->queued = queue;
}

void commands_execute_next(Debugger *debugger)
{
    Buffer *queue = &debugger->queued;
    Text all = buffer_text(queue);
    const char *line_end = memchr(all.start, '\n', all.length);
    Text line = text_slice(all, 0, line_end ? (size_t)(line_end - all.start) : all.length);
    bool is_comment = words_take(&(Text){line.start, line.length}, '!');
    size_t length = is_comment ? line.length : words_span(line, ";");
    Text command = text_trim(text_slice(line, 0, length));

    bool is_sound = is_comment || !command.length || execute(debugger, command);
    Text rest = text_slice(all, length + 1, is_sound ? all.length : 0);
    memmove(queue->data, rest.start, rest.length);
    queue->length = rest.length;
}
