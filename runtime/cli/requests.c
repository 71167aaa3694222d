/* SYS$CLI, the call-back by which an image asks the command interpreter. VMS's images have the CLI$
 * routines linked in, and those send their requests here. */
#include "runtime/cli/commands.h"
#include "runtime/core/callback.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/core/heap.h"
#include "runtime/core/state.h"

/* The answers lie in the heap. A value lasts until the next; the command line stays. */
typedef struct {
    Address line, value;
} Answers;

static const RuntimePart answers_part = {sizeof(Answers)};

static void answer(Call *call, Address request, Address *block, Text text)
{
    text = text_slice(text, 0, GUEST_LONGEST_STRING);
    if (heap_block_size(call->runtime, *block) <= text.length) {
        heap_free(call->runtime, *block);
        if (!(*block = heap_allocate(call->runtime, text.length + 1)))
            call_return(call, SS$_INSFMEM);
    }
    guest_write(call, *block, text.start, text.length);
    guest_set_long(call, request + CLI$W_RQSIZE, text.length);
    guest_set_long(call, request + CLI$A_RQADDR, *block);
}

static Text copy_of_text(Call *call, Address request)
{
    Buffer *copy = call_buffer(call);
    buffer_append_text(copy, guest_string(call, request + CLI$Q_RQDESC));
    return buffer_text(copy);
}

/* The modules that `link --format=vms` supplies pass their own argument list as a fourth argument.
 * From any other image only the line is known, and is parsed by the .CLD named beside the image. */
static VmsStatus parse_or_dispatch(Call *call, Address request, bool is_parse)
{
    Address list = call_argument(call, 4);
    if (list) {
        uint8_t count = guest_byte(call, list);
        uint32_t *arguments = call_scratch(call, (count + 1) * sizeof *arguments);
        for (unsigned i = 0; i < count; i++)
            arguments[i] = guest_long(call, list + 4 * (i + 1));
        return call_routine(call, is_parse ? "CLI$DCL_PARSE" : "CLI$DISPATCH", count, arguments);
    }
    if (is_parse)
        return cli_dcl_parse(
            call, &(ParseRequest){.has_line = true, .line = copy_of_text(call, request)});
    call_unsupported(call, "CLI$DISPATCH from an image that VMS has linked");
    return CLI$_INVROUT;
}

static VmsStatus sys_cli(Call *call)
{
    Answers *answers = runtime_part(call->runtime, &answers_part);
    Address request = call_argument(call, 1);
    unsigned type = guest_byte(call, request + CLI$B_RQTYPE);
    Text value = TEXT("");
    VmsStatus status;
    switch (type) {
    case CLI$K_GETCMD:
        guest_set_byte(call, request + CLI$B_RQSTAT, CLI$K_VERB_FORE);
        answer(call, request, &answers->line, runtime_command_line(call->runtime));
        return SS$_NORMAL;
    case CLI$K_PRESENT:
        return cli_present(call, copy_of_text(call, request));
    case CLI$K_GETLINE:
    case CLI$K_GETVALUE:
        status = cli_get_value(
            call, type == CLI$K_GETLINE ? TEXT("$LINE") : copy_of_text(call, request), &value);
        answer(call, request, &answers->value, vms_succeeded(status) ? value : TEXT(""));
        return status;
    case CLI$K_ENDPARSE:
        return SS$_NORMAL;
    case CLI$K_DCLPARSE:
    case CLI$K_DISPATCH:
        return parse_or_dispatch(call, request, type == CLI$K_DCLPARSE);
    default:
        runtime_note(call->runtime, "SYS$CLI: a request of type %u is not supported", type);
        return CLI$_INVREQTYP;
    }
}

static const Routine routines[] = {
    {"SYS$CLI", sys_cli, "request:address [work:address bits:address arguments:address]",
     .note = "Only the requests that [images.md](images.md) lists."},
};

const RoutineFamily cli_requests = ROUTINE_FAMILY("The command interpreter's call-back", routines);
