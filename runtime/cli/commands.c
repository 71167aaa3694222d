#include "runtime/cli/commands.h"

#include <sys/param.h>

#include "project/commands/commands.h"
#include "project/commands/table.h"
#include "project/commands/verb.h"
#include "project/dcl/line.h"
#include "project/dcl/parser.h"
#include "project/dcl/query.h"
#include "runtime/core/callback.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/core/state.h"
#include "runtime/host/terminal.h"
#include "runtime/keyboard/terminal_read.h"
#include "runtime/text/message.h"

enum {
    LONGEST_ANSWER = 1024,
    VERB_LETTERS = 4,
    MOST_TABLES = 100,
    CLI_SYNTAX = CLI$_FACILITY << STS$V_FAC_NO | SHR$_SYNTAX | STS$K_SEVERE,
};

typedef struct {
    Address address;
    Definition definition;
} Table;

typedef struct {
    const Table *table; /* NULL if there is no command */
    DclCommand command;
} Parsed;

typedef struct {
    ARRAY(Table *) tables;
    Parsed first, latest;
    bool has_parsed; /* then `latest` is the current command */
    bool has_tables, has_noted;
    Buffer foreign_line;
} Commands;

static void end_commands(void *state)
{
    Commands *commands = state;
    dcl_command_free(&commands->first.command);
    dcl_command_free(&commands->latest.command);
    ARRAY_FOR_EACH (table, &commands->tables)
        definition_free(&(*table)->definition);
    ARRAY_FREE_WITH_ITEMS(&commands->tables);
    buffer_free(&commands->foreign_line);
}

static Commands *commands_of(Call *call)
{
    static const RuntimePart part = {sizeof(Commands), end_commands};
    return runtime_part(call->runtime, &part);
}

static Parsed *current(Call *call)
{
    Commands *commands = commands_of(call);
    return commands->has_parsed ? &commands->latest : &commands->first;
}

/* NULL if there is no table at the address. */
static const Table *load_table(Call *call, Address address)
{
    Commands *commands = commands_of(call);
    ARRAY_FOR_EACH (table, &commands->tables)
        if ((*table)->address == address)
            return *table;
    TableHead head;
    if (commands->tables.count == MOST_TABLES || !guest_can_read(call, address, TABLE_HEAD_SIZE) ||
        !table_read_head(guest_text(call, address, TABLE_HEAD_SIZE), &head) ||
        address + head.text_offset > UINT32_MAX ||
        !guest_can_read(call, address + head.text_offset, head.text_length))
        return NULL;
    Table *table = memory_allocate(sizeof *table);
    table->address = address;
    if (commands_read(guest_text(call, address + head.text_offset, head.text_length),
                      &table->definition))
        return *ARRAY_PUSH(&commands->tables, table);
    definition_free(&table->definition);
    free(table);
    return NULL;
}

/* Appends an answer to the line. A `routine` of 0 reads the terminal. */
static VmsStatus ask(Call *call, Address routine, Text prompt, Buffer *line)
{
    if (!routine) {
        TerminalReply reply =
            terminal_read(call, &(TerminalRequest){.prompt = prompt, .most = DCL_LONGEST_LINE});
        buffer_append_text(line, reply.text);
        return reply.status == SS$_NORMAL ? SS$_NORMAL : RMS$_EOF;
    }
    char blanks[LONGEST_ANSWER];
    Address stack = call->registers[VM_SP];
    Address answer =
        call_push_string(call, (Text){memset(blanks, ' ', sizeof blanks), sizeof blanks});
    Address length = call_push(call, &(uint32_t){sizeof blanks}, sizeof(uint32_t));
    Address question = call_push_string(call, prompt);
    VmsStatus status = call_guest(call, routine, LONGWORDS(answer, question, length));
    if (vms_succeeded(status)) {
        size_t most = guest_word(call, length);
        buffer_append_text(line, text_slice(guest_string(call, answer), 0, most));
    }
    call->registers[VM_SP] = stack;
    return status;
}

/* Leaves the line tidy. While it ends with a hyphen, the routine is asked for more. */
static VmsStatus continue_line(Call *call, Address routine, Text prompt, Buffer *line)
{
    Buffer *question = call_buffer(call), *tidy = call_buffer(call);
    buffer_format(question, "%s%.*s", text_starts_with_ignoring_case(prompt, TEXT("_")) ? "" : "_",
                  TEXT_ARGS(prompt));
    for (;;) {
        tidy->length = 0;
        dcl_line_tidy(buffer_text(line), tidy);
        line->length = 0;
        buffer_append_text(line, buffer_text(tidy));
        if (!routine || line->length > DCL_LONGEST_LINE || !dcl_line_continues(buffer_text(line)))
            return SS$_NORMAL;
        line->length--;
        VmsStatus status = ask(call, routine, buffer_text(question), line);
        if (!vms_succeeded(status))
            return status;
    }
}

static VmsStatus parse(Parsed *parsed, const Table *table, const Buffer *line)
{
    dcl_command_free(&parsed->command);
    VmsStatus status =
        dcl_parse(&table->definition, buffer_text(line), vms_time_now(), &parsed->command);
    parsed->table = parsed->command.verb ? table : NULL;
    return status;
}

/* DCL asks for each required parameter until it gets one. Once it has asked, it offers the optional
 * ones too, until an answer is empty. The line is parsed anew after each answer, since the routine
 * may have parsed another. */
static VmsStatus parse_with_prompts(Call *call, Parsed *parsed, const Table *table, Buffer *line,
                                    Address routine)
{
    Buffer *prompt = call_buffer(call);
    VmsStatus status = parse(parsed, table, line);
    for (bool wants_more = status == CLI$_INSFPRM; wants_more;) {
        const Entity *parameter = dcl_next_parameter(&parsed->command);
        bool is_required = status == CLI$_INSFPRM;
        prompt->length = 0;
        buffer_format(prompt, "_%.*s: ", TEXT_ARGS(parameter->prompt));
        size_t before = line->length;
        buffer_append_byte(line, ' ');
        VmsStatus answered = ask(call, routine, buffer_text(prompt), line);
        if (vms_succeeded(answered))
            answered = continue_line(call, routine, buffer_text(prompt), line);
        if (!vms_succeeded(answered) && (is_required || answered != RMS$_EOF))
            return answered == RMS$_EOF ? CLI$_NOCOMD : answered;
        bool is_empty = !text_trim(text_slice(buffer_text(line), before, SIZE_MAX)).length;
        status = parse(parsed, table, line);
        wants_more = status == CLI$_INSFPRM ||
                     (vms_succeeded(status) && !is_empty && dcl_next_parameter(&parsed->command));
    }
    return status;
}

/* As DCL reports on a line of its own. */
static void print_mistake(Call *call, VmsStatus status, Text word)
{
    Buffer *text = call_buffer(call);
    buffer_append_text(text, TEXT("%DCL-"));
    Buffer *message = call_buffer(call);
    message_get(call->runtime, status, MESSAGE_WHOLE & ~MESSAGE_FACILITY, message);
    buffer_append_text(text, text_slice(buffer_text(message), 1, SIZE_MAX));
    if (word.length)
        buffer_format(text, "\n \\%.*s\\", TEXT_ARGS(word));
    terminal_write_line(call->runtime, TERMINAL_ERROR, buffer_text(text));
}

static void signal_mistake(Call *call, VmsStatus status, Text word)
{
    if (word.length)
        call_signal(call, LONGWORDS(status, 0, CLI$_CMDSEG, MESSAGE_TEXT << 16 | 1,
                                    call_push_string(call, word)));
    else
        call_signal(call, LONGWORDS(status, 0));
}

/* On VMS a syntax with an IMAGE of its own runs that program in place of the verb's. */
static void check_image(Runtime *runtime, const DclCommand *command)
{
    Text wanted = verb_image_name(command->image);
    if (text_equal_ignoring_case(wanted, verb_image_name(command->verb->image)) ||
        text_equal_ignoring_case(wanted, runtime->image->name) ||
        text_equal_ignoring_case(wanted, command->verb->name.text))
        return;
    runtime_note(runtime, "this form of the command is for the image %.*s: run that program",
                 TEXT_ARGS(wanted));
    runtime_finish(runtime, CLI$_IMGFNF | STS$M_INHIB_MSG);
}

void cli_start(Call *call)
{
    Runtime *runtime = call->runtime;
    Commands *commands = commands_of(call);
    Buffer *rivals = call_buffer(call), *line = call_buffer(call);
    ImageVerb verb = verb_of_image(runtime->image, rivals);
    commands->has_tables = verb.has_tables;
    if (rivals->length) {
        runtime_note(runtime, "the program has several verbs; choose one with --verb: %s",
                     buffer_string(rivals));
        runtime_finish(runtime, CLI$_IVVERB | STS$M_INHIB_MSG);
    }
    if (!verb.table)
        return;
    const Table *table = load_table(call, verb.table);
    if (!table)
        runtime_finish(runtime, CLI$_INVTAB);
    buffer_format(line, "%s %.*s", verb.name, TEXT_ARGS(runtime_command_line(runtime)));
    const DclCommand *command = &commands->first.command;
    VmsStatus status = terminal_is_interactive(runtime, TERMINAL_INPUT)
                           ? parse_with_prompts(call, &commands->first, table, line, 0)
                           : parse(&commands->first, table, line);
    if (command->ignored_before.length)
        print_mistake(call, CLI$_IGNQUAL, command->ignored_before);
    if (vms_succeeded(status)) {
        check_image(runtime, command);
        return;
    }
    if (status != CLI$_NOCOMD)
        print_mistake(call, status, command->culprit);
    runtime_finish(runtime, status | STS$M_INHIB_MSG);
}

static VmsStatus refuse_table(Call *call, Address address)
{
    runtime_note(call->runtime,
                 "there is no command table of macro32's at %08X; if SET COMMAND made it on VMS, "
                 "link its .CLD file in its place",
                 address);
    signal_mistake(call, CLI$_INVTAB, TEXT(""));
    return CLI$_INVTAB;
}

VmsStatus cli_dcl_parse(Call *call, const ParseRequest *request)
{
    Commands *commands = commands_of(call);
    if (!request->has_line && !request->prompt_routine) {
        commands->has_parsed = false;
        return CLI$_NORMAL;
    }
    const Table *table = request->table ? load_table(call, request->table) : commands->first.table;
    if (!table)
        return refuse_table(call, request->table);
    Buffer *line = call_buffer(call);
    buffer_append_text(line, request->line);
    VmsStatus status =
        request->has_line ? SS$_NORMAL : ask(call, request->prompt_routine, request->prompt, line);
    if (vms_succeeded(status))
        status = continue_line(call, request->prompt_routine, request->prompt, line);
    if (!vms_succeeded(status) || !line->length)
        return vms_succeeded(status) ? CLI$_NOCOMD : status;

    Parsed *parsed = &commands->latest;
    status = request->parameter_routine
                 ? parse_with_prompts(call, parsed, table, line, request->parameter_routine)
                 : parse(parsed, table, line);
    commands->has_parsed = true;
    /* A handler may parse another command. */
    Buffer *culprit = call_buffer(call);
    buffer_append_text(culprit, parsed->command.culprit);
    if (!vms_succeeded(status))
        parsed->table = NULL;
    if (parsed->command.ignored_before.length)
        signal_mistake(call, CLI$_IGNQUAL, parsed->command.ignored_before);
    bool is_own = (status & STS$M_FAC_NO) >> STS$V_FAC_NO == CLI$_FACILITY;
    if (!vms_succeeded(status) && is_own && (status != CLI$_NOCOMD || culprit->length))
        signal_mistake(call, status, buffer_text(culprit));
    return status;
}

/* Without a parsed command, only the words of a foreign command are known. */
static VmsStatus get_foreign_value(Call *call, Text entity, Text *value)
{
    Commands *commands = commands_of(call);
    bool is_verb = text_equal_ignoring_case(text_trim(entity), TEXT("$VERB"));
    *value = TEXT("");
    if (!is_verb && !text_equal_ignoring_case(text_trim(entity), TEXT("$LINE"))) {
        if (!commands->has_tables && !commands->has_noted)
            runtime_note(call->runtime,
                         "%s is asked for %.*s, but the program was linked without its .CLD file",
                         call->routine->name, TEXT_ARGS(entity));
        commands->has_noted = true;
        return CLI$_ABSENT;
    }
    if (!commands->foreign_line.length) {
        Buffer *line = call_buffer(call), *tidy = call_buffer(call);
        verb_append_foreign(call->runtime->image, line);
        buffer_format(line, " %.*s", TEXT_ARGS(runtime_command_line(call->runtime)));
        dcl_line_tidy(buffer_text(line), tidy);
        dcl_line_upper(buffer_text(tidy), &commands->foreign_line);
    }
    const char *line = buffer_string(&commands->foreign_line);
    *value = is_verb ? (Text){line, MIN(strcspn(line, " "), VERB_LETTERS)} : text_of(line);
    return SS$_NORMAL;
}

static VmsStatus check_entity(Call *call, Text entity, VmsStatus status)
{
    if (status != CLI$_ENTNF)
        return status;
    call_signal(call, LONGWORDS(CLI_SYNTAX, 1, call_push_string(call, entity), CLI$_ENTNF, 0));
    return CLI$_ABSENT;
}

VmsStatus cli_present(Call *call, Text entity)
{
    Parsed *parsed = current(call);
    if (!parsed->table)
        return vms_succeeded(get_foreign_value(call, entity, &(Text){0})) ? CLI$_PRESENT
                                                                          : CLI$_ABSENT;
    return check_entity(call, entity, dcl_present(&parsed->command, entity));
}

VmsStatus cli_get_value(Call *call, Text entity, Text *value)
{
    Parsed *parsed = current(call);
    if (!parsed->table)
        return get_foreign_value(call, entity, value);
    return check_entity(call, entity, dcl_get_value(&parsed->command, entity, value));
}

VmsStatus cli_dispatch(Call *call, uint32_t argument)
{
    const Parsed *parsed = current(call);
    unsigned number = parsed->table ? parsed->command.routine : 0;
    if (!number)
        return CLI$_INVROUT;
    Address place = parsed->table->address + TABLE_HEAD_SIZE + (number - 1) * sizeof(Address);
    return call_guest(call, guest_long(call, place), LONGWORDS(argument));
}
