#include "runtime/text/message.h"

#include "runtime/core/callback.h"
#include "runtime/core/dispatch.h"
#include "runtime/core/guest.h"
#include "runtime/host/terminal.h"
#include "runtime/text/fao.h"

enum {
    FACILITY_SYSTEM = 0,
    FACILITY_RMS = 1,
};

static void append_prefix(Buffer *output, VmsStatus status, unsigned parts, char lead,
                          Text facility)
{
    const VmsMessage *message = vms_message_find(status);
    const char *own_facility = vms_facility_name(status);
    char severity = vms_severity_letter(status);
    if (!facility.length)
        facility = text_of(own_facility && status ? own_facility : "NONAME");
    const struct {
        unsigned part;
        Text text;
    } fields[] = {
        {MESSAGE_FACILITY, facility},
        {MESSAGE_SEVERITY, {&severity, 1}},
        {MESSAGE_IDENT, text_of(message && status ? message->ident : "NOMSG")},
    };
    bool has_prefix = false;
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (parts & fields[i].part) {
            buffer_append_byte(output, has_prefix ? '-' : lead);
            buffer_append_text(output, fields[i].text);
            has_prefix = true;
        }
    }
    if (has_prefix && parts & MESSAGE_TEXT)
        buffer_append_text(output, TEXT(", "));
}

/* Zero has the number of SS$_NORMAL, but not its message. */
static const char *text_of_status(VmsStatus status)
{
    const VmsMessage *message = status ? vms_message_find(status) : NULL;
    return message ? message->text : NULL;
}

static void append_unformatted_text(Buffer *output, VmsStatus status)
{
    const char *text = text_of_status(status);
    if (text)
        buffer_append_text(output, text_of(text));
    else
        buffer_format(output, "Message number %08X", status);
}

VmsStatus message_get(VmsStatus status, unsigned parts, Buffer *output)
{
    parts = parts & MESSAGE_WHOLE ? parts : MESSAGE_WHOLE;
    append_prefix(output, status, parts, '%', TEXT(""));
    if (parts & MESSAGE_TEXT)
        append_unformatted_text(output, status);
    return text_of_status(status) ? SS$_NORMAL : SS$_MSGNOTFND;
}

void message_put_status(Runtime *runtime, VmsStatus status)
{
    Buffer line = {0};
    message_get(status, MESSAGE_WHOLE, &line);
    terminal_write_line(runtime, TERMINAL_ERROR, buffer_text(&line));
    buffer_free(&line);
}

/* One message of a vector. */
typedef struct {
    VmsStatus status;
    Address arguments;
    size_t count;
    Buffer *line;
} Message;

static void skip(MessageVector *vector, size_t count)
{
    count = count < vector->left ? count : vector->left;
    vector->next += 4 * count;
    vector->left -= count;
}

static uint32_t take(Call *call, MessageVector *vector)
{
    uint32_t value = vector->left ? guest_long(call, vector->next) : 0;
    skip(vector, 1);
    return value;
}

/* A system message is followed by as many arguments as its text takes; an RMS one by its STV, which
 * for some is a status in its own right; any other by a count. */
static Message take_message(Call *call, MessageVector *vector)
{
    Message message = {.status = take(call, vector)};
    size_t available = vector->left;
    switch ((message.status & STS$M_FAC_NO) >> STS$V_FAC_NO) {
    case FACILITY_SYSTEM: {
        const char *text = text_of_status(message.status);
        message.count = text ? fao_parameter_count(text_of(text)) : 0;
        available += vector->ends_with_pc ? 2 : 0;
        break;
    }
    case FACILITY_RMS:
        message.count = !(message.status >> RMS$V_STVSTATUS & 1);
        break;
    default: {
        uint32_t counts = take(call, vector);
        message.count = counts & UINT16_MAX;
        available = vector->left;
        if (counts >> 16 & MESSAGE_WHOLE)
            vector->parts = counts >> 16;
        break;
    }
    }
    message.arguments = vector->next;
    skip(vector, message.count);
    message.count = message.count < available ? message.count : available;
    return message;
}

static void append_formatted_text(Call *call, void *context)
{
    Message *message = context;
    const char *text = text_of_status(message->status);
    if (!text || message->count < fao_parameter_count(text_of(text)) ||
        fao_format(call, text_of(text), &message->arguments, message->count, message->line) !=
            SS$_NORMAL)
        call_return(call, SS$_BADPARAM);
}

/* If the arguments do not suit the text, its directives show as they are. */
static void append_text(Runtime *runtime, Message *message)
{
    size_t start = message->line->length;
    if (!dispatch_internal(runtime, append_formatted_text, message)) {
        message->line->length = start;
        append_unformatted_text(message->line, message->status);
    }
    if (start == 0 && message->line->length)
        message->line->data[0] = text_upper(message->line->data[0]);
}

static bool action_allows(Call *call, const MessageVector *vector, Text line)
{
    Address stack = call->registers[VM_SP];
    Address descriptor = call_push_string(call, line);
    uint32_t verdict =
        call_guest(call, vector->action, LONGWORDS(descriptor, vector->action_parameter));
    call->registers[VM_SP] = stack;
    return vms_succeeded(verdict);
}

void message_put(Call *call, MessageVector *vector)
{
    Buffer *line = call_buffer(call);
    for (bool is_first = true; vector->left; is_first = false) {
        Message message = take_message(call, vector);
        if (!message.status && !is_first)
            continue;
        message.line = line;
        line->length = 0;
        append_prefix(line, message.status, vector->parts, is_first ? '%' : '-',
                      is_first ? vector->facility : TEXT(""));
        if (vector->parts & MESSAGE_TEXT)
            append_text(call->runtime, &message);
        if (!vector->action || action_allows(call, vector, buffer_text(line)))
            terminal_write_line(call->runtime, TERMINAL_ERROR, buffer_text(line));
    }
}
