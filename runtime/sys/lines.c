/* Lines on SYS$INPUT, SYS$COMMAND and SYS$OUTPUT. As on VMS, the first call translates the name. If
 * it leads to a standard stream the lines go straight there, and otherwise through RMS. */
#include "rmslib/names/names.h"
#include "runtime/core/callback.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/core/heap.h"
#include "runtime/host/terminal.h"
#include "runtime/keyboard/terminal_read.h"
#include "vax/vms.h"

typedef enum {
    LINES_INPUT,
    LINES_COMMAND,
    LINES_OUTPUT,
    LINES_COUNT
} LineFile;

static const char *const logical_names[LINES_COUNT] = {"SYS$INPUT", "SYS$COMMAND", "SYS$OUTPUT"};

typedef struct {
    bool is_open;
    TerminalStream stream;
    Address rab; /* 0 for a standard stream */
} Route;

static const RuntimePart routes_part = {sizeof(Route[LINES_COUNT])};

/* What RMS needs in the program's memory. */
enum {
    AT_FAB = 0,
    AT_RAB = AT_FAB + FAB$C_BLN,
    AT_NAME = AT_RAB + RAB$C_BLN,
    AT_RECORD = AT_NAME + sizeof "SYS$COMMAND",
    LONGEST_RECORD = 32767,
};

static void fill_blocks(Call *call, Address blocks, LineFile file)
{
    Text name = text_of(logical_names[file]);
    uint8_t *bytes = memset(guest_writable(call, blocks, AT_RECORD), 0, AT_RECORD);
    uint8_t *fab = bytes + AT_FAB, *rab = bytes + AT_RAB;
    memcpy(bytes + AT_NAME, name.start, name.length);

    fab[FAB$B_BID] = FAB$C_BID;
    fab[FAB$B_BLN] = FAB$C_BLN;
    fab[FAB$B_FAC] = file == LINES_OUTPUT ? FAB$M_PUT : FAB$M_GET;
    fab[FAB$B_RFM] = FAB$C_VAR;
    fab[FAB$B_RAT] = FAB$M_CR;
    fab[FAB$B_FNS] = name.length;
    bytes_store32(fab + FAB$L_FNA, blocks + AT_NAME);

    rab[RAB$B_BID] = RAB$C_BID;
    rab[RAB$B_BLN] = RAB$C_BLN;
    bytes_store32(rab + RAB$L_FAB, blocks + AT_FAB);
    bytes_store32(rab + RAB$L_UBF, blocks + AT_RECORD);
    bytes_store16(rab + RAB$W_USZ, LONGEST_RECORD);
}

/* Returns the RAB. */
static Address open_file(Call *call, LineFile file)
{
    Address blocks = heap_allocate(call->runtime, AT_RECORD + LONGEST_RECORD);
    if (!blocks)
        call_return(call, LIB$_INSVIRMEM);
    fill_blocks(call, blocks, file);
    VmsStatus status = call_routine(call, file == LINES_OUTPUT ? "SYS$CREATE" : "SYS$OPEN",
                                    LONGWORDS(blocks + AT_FAB));
    if (vms_succeeded(status))
        status = call_routine(call, "SYS$CONNECT", LONGWORDS(blocks + AT_RAB));
    if (!vms_succeeded(status)) {
        heap_free(call->runtime, blocks);
        call_return(call, status);
    }
    return blocks + AT_RAB;
}

static const Route *route_to(Call *call, LineFile file)
{
    Route *route = (Route *)runtime_part(call->runtime, &routes_part) + file;
    if (route->is_open)
        return route;
    const NamedDevice *device =
        names_device(runtime_names(call->runtime), text_of(logical_names[file]));
    if (!device || device->kind == DEVICE_DISK || device->kind == DEVICE_NULL)
        route->rab = open_file(call, file);
    else
        route->stream = device->kind == DEVICE_ERROR ? TERMINAL_ERROR : TERMINAL_OUTPUT;
    route->is_open = true;
    return route;
}

static VmsStatus lib_put_output(Call *call)
{
    const Route *route = route_to(call, LINES_OUTPUT);
    Descriptor line = guest_descriptor(call, call_argument(call, 1));
    if (!route->rab) {
        terminal_write_line(call->runtime, route->stream, guest_text(call, line.data, line.length));
        return SS$_NORMAL;
    }
    guest_set_long(call, route->rab + RAB$L_RBF, line.data);
    guest_set_word(call, route->rab + RAB$W_RSZ, line.length);
    VmsStatus status = call_routine(call, "SYS$PUT", LONGWORDS(route->rab));
    return vms_succeeded(status) ? SS$_NORMAL : status;
}

static VmsStatus get_record(Call *call, Address rab, Text *line)
{
    VmsStatus status = call_routine(call, "SYS$GET", LONGWORDS(rab));
    if (!vms_succeeded(status))
        return status;
    *line = guest_text(call, guest_long(call, rab + RAB$L_RBF), guest_word(call, rab + RAB$W_RSZ));
    return SS$_NORMAL;
}

static VmsStatus get_typed_line(Call *call, Text *line)
{
    TerminalReply reply = terminal_read(
        call, &(TerminalRequest){.prompt = guest_optional_string(call, call_argument(call, 2)),
                                 .most = GUEST_LONGEST_STRING});
    *line = reply.text;
    return reply.status == SS$_ENDOFFILE  ? RMS$_EOF
           : reply.status == SS$_CONTROLC ? RMS$_CONTROLC
                                          : SS$_NORMAL;
}

static VmsStatus lib_get_input(Call *call)
{
    const Route *route = route_to(call, call->routine->variant);
    Text line = TEXT("");
    VmsStatus status =
        route->rab ? get_record(call, route->rab, &line) : get_typed_line(call, &line);
    size_t stored = guest_set_string(call, call_argument(call, 1), line);
    guest_set_optional_word(call, call_argument(call, 3), stored);
    return status == SS$_NORMAL && stored < line.length ? LIB$_INPSTRTRU : status;
}

#define INPUT_ARGUMENTS "result:>string [prompt:string length:>word]"

static const Routine routines[] = {
    {"LIB$GET_COMMAND", lib_get_input, INPUT_ARGUMENTS, .variant = LINES_COMMAND,
     .note = "SYS$COMMAND is standard input too."},
    {"LIB$GET_INPUT", lib_get_input, INPUT_ARGUMENTS, .variant = LINES_INPUT},
    {"LIB$PUT_OUTPUT", lib_put_output, "message:string"},
};

const RoutineFamily sys_lines = ROUTINE_FAMILY("Lines of input and output", routines);
