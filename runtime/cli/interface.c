/* The CLI$ routines. */
#include "runtime/cli/commands.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"

static Text copy_of_string(Call *call, unsigned position)
{
    Buffer *copy = call_buffer(call);
    buffer_append_text(copy, guest_optional_string(call, call_argument(call, position)));
    return buffer_text(copy);
}

static VmsStatus dcl_parse_routine(Call *call)
{
    ParseRequest request = {
        .has_line = call_argument(call, 1),
        .line = copy_of_string(call, 1),
        .table = call_argument(call, 2),
        .parameter_routine = call_argument(call, 3),
        .prompt_routine = call_argument(call, 4),
        .prompt = call_argument(call, 5) ? copy_of_string(call, 5) : TEXT("COMMAND> "),
    };
    return cli_dcl_parse(call, &request);
}

static VmsStatus dispatch_routine(Call *call)
{
    return cli_dispatch(call, call_argument(call, 1));
}

/* With no value the string becomes empty, or blank. */
static VmsStatus get_value_routine(Call *call)
{
    Text value = TEXT("");
    VmsStatus status = cli_get_value(call, copy_of_string(call, 1), &value);
    size_t stored =
        guest_set_string(call, call_argument(call, 2), vms_succeeded(status) ? value : TEXT(""));
    guest_set_optional_word(call, call_argument(call, 3), stored);
    return status;
}

static VmsStatus present_routine(Call *call)
{
    return cli_present(call, copy_of_string(call, 1));
}

static const Routine routines[] = {
    {"CLI$DCL_PARSE", dcl_parse_routine,
     "[command:string table:address ask_parameter:routine ask_command:routine prompt:string]",
     .note = "The table comes from a .CLD file: see [projects.md](projects.md)."},
    {"CLI$DISPATCH", dispatch_routine, "[argument]"},
    {"CLI$GET_VALUE", get_value_routine, "entity:string value:>string [length:>word]"},
    {"CLI$PRESENT", present_routine, "entity:string"},
};

const RoutineFamily cli_interface = ROUTINE_FAMILY("Parsing commands", routines);
