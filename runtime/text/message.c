#include "runtime/text/message.h"

#include "runtime/core/callback.h"
#include "runtime/core/dispatch.h"
#include "runtime/core/guest.h"
#include "runtime/host/terminal.h"
#include "runtime/text/fao.h"
#include "runtime/text/message_files.h"

enum {
    FACILITY_SYSTEM = 0,
    FACILITY_RMS = 1,
};

/* Its text's start is NULL if the status has no message. Zero has the number of SS$_NORMAL, but not
 * its message. */
static SectionMessage look_up(Runtime *runtime, VmsStatus status)
{
    SectionMessage found = {0};
    if (!status || !message_files_find(runtime, status, &found)) {
        const VmsMessage *message = status ? vms_message_find(status) : NULL;
        found = (SectionMessage){.ident = text_of(message ? message->ident : "NOMSG")};
        if (message) {
            found.text = text_of(message->text);
            found.details = fao_parameter_count(found.text) << 8;
        }
    }
    const char *facility = status ? vms_facility_name(status) : NULL;
    if (!found.facility.length)
        found.facility = text_of(facility ? facility : "NONAME");
    return found;
}

static void append_prefix(Buffer *output, VmsStatus status, const SectionMessage *message,
                          unsigned parts, char lead)
{
    char severity = vms_severity_letter(status);
    const struct {
        unsigned part;
        Text text;
    } fields[] = {
        {MESSAGE_FACILITY, message->facility},
        {MESSAGE_SEVERITY, {&severity, 1}},
        {MESSAGE_IDENT, message->ident},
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

static void append_unformatted_text(Buffer *output, VmsStatus status, Text text)
{
    if (text.start)
        buffer_append_text(output, text);
    else
        buffer_format(output, "Message number %08X", status);
}

VmsStatus message_get(Runtime *runtime, VmsStatus status, unsigned parts, Buffer *output)
{
    SectionMessage message = look_up(runtime, status);
    parts = parts & MESSAGE_WHOLE ? parts : MESSAGE_WHOLE;
    append_prefix(output, status, &message, parts, '%');
    if (parts & MESSAGE_TEXT)
        append_unformatted_text(output, status, message.text);
    return message.text.start ? SS$_NORMAL : SS$_MSGNOTFND;
}

uint32_t message_details(Runtime *runtime, VmsStatus status)
{
    return look_up(runtime, status).details;
}

void message_put_status(Runtime *runtime, VmsStatus status)
{
    Buffer line = {0};
    message_get(runtime, status, MESSAGE_WHOLE, &line);
    terminal_write_line(runtime, TERMINAL_ERROR, buffer_text(&line));
    buffer_free(&line);
}

/* One message of a vector. */
typedef struct {
    VmsStatus status;
    SectionMessage found;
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
    message.found = look_up(call->runtime, message.status);
    size_t available = vector->left;
    switch ((message.status & STS$M_FAC_NO) >> STS$V_FAC_NO) {
    case FACILITY_SYSTEM:
        message.count = fao_parameter_count(message.found.text);
        available += vector->ends_with_pc ? 2 : 0;
        break;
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
    Text text = message->found.text;
    if (!text.start || message->count < fao_parameter_count(text) ||
        fao_format(call, text, &message->arguments, message->count, message->line) != SS$_NORMAL)
        call_return(call, SS$_BADPARAM);
}

/* If the arguments do not suit the text, its directives show as they are. */
static void append_text(Runtime *runtime, Message *message)
{
    size_t start = message->line->length;
    if (!dispatch_internal(runtime, append_formatted_text, message)) {
        message->line->length = start;
        append_unformatted_text(message->line, message->status, message->found.text);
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
        if (is_first && vector->facility.length)
            message.found.facility = vector->facility;
        append_prefix(line, message.status, &message.found, vector->parts, is_first ? '%' : '-');
        if (vector->parts & MESSAGE_TEXT)
            append_text(call->runtime, &message);
        if (!vector->action || action_allows(call, vector, buffer_text(line)))
            terminal_write_line(call->runtime, TERMINAL_ERROR, buffer_text(line));
    }
}
