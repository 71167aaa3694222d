/* $GET, $FIND and $READ on a unit record device, with the terminal's options. */
#include "runtime/core/guest.h"
#include "runtime/io/read_options.h"
#include "runtime/keyboard/keyboard.h"
#include "runtime/rms/mailbox.h"
#include "runtime/rms/pending.h"
#include "runtime/rms/rab.h"
#include "runtime/rms/stream.h"
#include "runtime/rms/xab.h"

enum {
    LONGEST_LINE = 65535,
    TERMINATOR_MASK_SIZE = 32,
};

static TerminalRequest request_from_options(Service *service, size_t room)
{
    uint32_t options = service_options(service);
    TerminalRequest request = {
        .most = room,
        .no_echo = options & RAB$M_RNE,
        .no_editing = options & RAB$M_RNF,
        .upper_case = options & RAB$M_CVT,
        .purge_type_ahead = options & RAB$M_PTA,
        .is_timed = options & RAB$M_TMO,
        .seconds = service->block[RAB$B_TMO],
    };
    if (options & RAB$M_PMT)
        request.prompt = service_copy(service, service_long(service, RAB$L_PBF),
                                      service->block[RAB$B_PSZ], RMS$_PBF);
    return request;
}

/* RMS$_SYS is what the manual calls RMS$_QIO. */
static TerminalRequest request_from_xab(Service *service, size_t room)
{
    XabChain chain = xab_chain(service, service_long(service, RAB$L_XAB));
    const Xab *xab = xab_find(&chain, XAB$C_TRM);
    if (!xab)
        service_fail(service, RMS$_XNF);
    TerminalRequest request = {.most = room};
    VmsStatus status =
        read_options_add_items(service->call, &request, (Address)xab_get(xab, XAB$L_ITMLST, 4),
                               xab_get(xab, XAB$W_ITMLST_LEN, 2));
    if (status == SS$_UNSUPPORTED)
        service_refuse(service, RMS$_SUPPORT, "an XABTRM item for verifying input");
    if (!vms_succeeded(status))
        service_fail_with(service, RMS$_SYS, status);
    return request;
}

static VmsStatus status_of_reply(VmsStatus reply)
{
    switch (reply) {
    case SS$_NORMAL:
        return RMS$_NORMAL;
    case SS$_ENDOFFILE:
        return RMS$_EOF;
    case SS$_TIMEOUT:
        return RMS$_TMO;
    case SS$_CONTROLC:
        return RMS$_CONTROLC;
    case SS$_BADESCAPE:
        return RMS$_BES;
    default:
        return RMS$_RER;
    }
}

/* STV gets the terminator and its length. A Ctrl-Z after some text ends that record, and the next
 * read gives RMS$_EOF. */
static VmsStatus finish_find(Service *service, Stream *stream)
{
    const TerminalReply *reply = stream->pending.reply;
    if (reply->status == SS$_NORMAL && reply->terminator.length) {
        uint8_t terminator = (uint8_t)reply->terminator.start[0];
        service->value = terminator | (uint32_t)reply->terminator.length << 16;
        stream->file->unit.has_end_to_give = terminator == KEY_CONTROL_Z;
    }
    return status_of_reply(reply->status);
}

/* Stores a terminating escape sequence after the text. RMS$_PES if the buffer cannot hold it
 * all. */
static VmsStatus store_escape_sequence(Service *service, UserBuffer buffer,
                                       const TerminalReply *reply)
{
    size_t length = reply->text.length;
    Text part = text_slice(reply->terminator, 0, length < buffer.size ? buffer.size - length : 0);
    guest_write(service->call, buffer.address + (Address)length, part.start, part.length);
    service->value = KEY_ESCAPE | (uint32_t)part.length << 16;
    return part.length < reply->terminator.length ? RMS$_PES : RMS$_NORMAL;
}

static VmsStatus finish_get(Service *service, Stream *stream)
{
    const TerminalReply *reply = stream->pending.reply;
    UserBuffer buffer = rab_user_buffer(service);
    VmsStatus status = finish_find(service, stream);
    if (status == RMS$_NORMAL && reply->terminator.length > 1)
        status = store_escape_sequence(service, buffer, reply);
    else if (status == RMS$_NORMAL && !reply->terminator.length &&
             unit_is_interactive(service->call->runtime, &stream->file->unit))
        status = RMS$_TNS;
    return rab_deliver(service, buffer, reply->text, status);
}

static VmsStatus finish_read(Service *service, Stream *stream)
{
    const TerminalReply *reply = stream->pending.reply;
    return rab_deliver(service, rab_user_buffer(service), reply->text,
                       reply->text.length ? RMS$_NORMAL : status_of_reply(reply->status));
}

static VmsStatus finish_with(Service *service, Stream *stream, TerminalReply reply,
                             StreamOperation *finish)
{
    stream->pending.reply = &reply;
    VmsStatus status = finish(service, stream);
    stream->pending.reply = NULL;
    return status;
}

static void deliver_late(Runtime *runtime, const KeyboardRead *read)
{
    Stream *stream = session_stream(session_of(runtime), (uint16_t)read->owner);
    TerminalReply reply = keyboard_reply(read);
    if (!stream)
        return;
    stream->pending.reply = &reply;
    pending_resume(runtime, stream->identifier);
    stream->pending.reply = NULL;
}

static void release_read(void *read)
{
    keyboard_free_read(read);
}

static VmsStatus receive_later(Service *service, Stream *stream, const TerminalRequest *request,
                               StreamOperation *finish)
{
    KeyboardRead *read = keyboard_new_read(request);
    read->owner = PENDING_KEYBOARD_OWNER | stream->identifier;
    keyboard_queue(service->call->runtime, read);
    if (read->status) {
        call_defer(service->call, release_read, read);
        return finish_with(service, stream, keyboard_reply(read), finish);
    }
    read->deliver = deliver_late;
    return pending_begin(service, stream, finish);
}

static VmsStatus receive(Service *service, Stream *stream, const TerminalRequest *request,
                         StreamOperation *finish)
{
    Unit *unit = &stream->file->unit;
    if (unit->has_end_to_give) {
        unit->has_end_to_give = false;
        return finish_with(service, stream, (TerminalReply){SS$_ENDOFFILE}, finish);
    }
    if ((service_options(service) & RAB$M_ASY) && unit_is_standard(unit))
        return receive_later(service, stream, request, finish);
    pending_hold(service, stream);
    TerminalReply reply = unit_receive(service->call, unit, request);
    service_resume(service);
    return finish_with(service, stream, reply, finish);
}

/* A read from a terminal ends when the buffer is full. From a pipe it takes the whole line, and a
 * line that is too long gives RMS$_RTB. */
static VmsStatus receive_line(Service *service, Stream *stream, size_t room,
                              StreamOperation *finish)
{
    if (service->block[RAB$B_RAC] != RAB$C_SEQ)
        return RMS$_RAC;
    TerminalRequest request = service_options(service) & RAB$M_ETO
                                  ? request_from_xab(service, room)
                                  : request_from_options(service, room);
    bool is_by_key = unit_is_interactive(service->call->runtime, &stream->file->unit) ||
                     request.terminators.length;
    if (!is_by_key)
        request.most = LONGEST_LINE;
    return receive(service, stream, &request, finish);
}

VmsStatus unit_get(Service *service, Stream *stream)
{
    if (stream->file->mailbox)
        return mailbox_get(service, stream);
    return receive_line(service, stream, rab_user_buffer(service).size, finish_get);
}

VmsStatus unit_find(Service *service, Stream *stream)
{
    if (stream->file->mailbox)
        return mailbox_find_record(service, stream);
    return receive_line(service, stream, LONGEST_LINE, finish_find);
}

VmsStatus unit_read(Service *service, Stream *stream)
{
    if (stream->file->mailbox)
        return mailbox_get(service, stream);
    static const char no_terminators[TERMINATOR_MASK_SIZE];
    TerminalRequest request = {.most = rab_user_buffer(service).size};
    if (!unit_is_interactive(service->call->runtime, &stream->file->unit))
        request.terminators = (Text){no_terminators, sizeof no_terminators};
    return receive(service, stream, &request, finish_read);
}
