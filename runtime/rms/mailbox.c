#include "runtime/rms/mailbox.h"

#include "runtime/core/callback.h"
#include "runtime/core/guest.h"
#include "runtime/io/channels.h"
#include "runtime/io/mailbox_driver.h"
#include "runtime/rms/pending.h"
#include "runtime/rms/rab.h"

enum {
    SYSTEM_EVENT_FLAG = 31
};

typedef struct {
    uint16_t status, count;
    uint32_t process;
} StatusBlock;

bool mailbox_open(Service *service, const FileName *name, OpenFile *file)
{
    Runtime *runtime = service->call->runtime;
    Text device = name->syntax.parts[PART_DEVICE];
    size_t underscore = device.length && device.start[0] == '_';
    Channel mailbox;
    if (!mailbox_find(runtime, text_slice(device, underscore, device.length - underscore - 1),
                      &mailbox))
        return false;
    const Channel *channel = channel_assign(runtime, mailbox);
    if (!channel)
        service_fail_with(service, RMS$_CHN, SS$_NOIOCHAN);

    /* NLA0: has the device characteristics of a mailbox, so it stands in for one in FAB$L_DEV. */
    file->found.name = file_name_copy(name);
    file->found.name.device = names_device(runtime_names(runtime), TEXT("_NLA0"));
    file->medium = MEDIUM_UNIT;
    file->unit = (Unit){DEVICE_NULL, .descriptor = -1, .format = FAB$C_VAR,
                        .buffer_size = channel->driver->describe(runtime, channel).buffer_size};
    file->mailbox = channel->number;
    return true;
}

static StatusBlock request(Call *call, uint16_t channel, unsigned function, Address buffer,
                           size_t size)
{
    Address block = call_push(call, NULL, sizeof(StatusBlock));
    VmsStatus status =
        call_routine(call, "SYS$QIOW",
                     LONGWORDS(SYSTEM_EVENT_FLAG, channel, function, block, 0, 0, buffer, size));
    StatusBlock result = {(uint16_t)status};
    if (vms_succeeded(status))
        memcpy(&result, guest_readable(call, block, sizeof result), sizeof result);
    return result;
}

void mailbox_close(Call *call, uint16_t channel, bool was_written)
{
    if (was_written)
        request(call, channel, IO$_WRITEOF | IO$M_NOW, 0, 0);
    call_routine(call, "SYS$DASSGN", LONGWORDS(channel));
}

/* With ROP=TMO and a time of 0, the request does not wait for the reader or the writer. */
static StatusBlock transfer(Service *service, Stream *stream, unsigned function, Address buffer,
                            size_t size)
{
    if ((service_options(service) & RAB$M_TMO) && !service->block[RAB$B_TMO])
        function |= IO$M_NOW;
    else if (service_options(service) & RAB$M_ASY)
        service_refuse(service, RMS$_SUPPORT, "ROP=ASY on a mailbox");
    pending_hold(service, stream);
    StatusBlock result = request(service->call, stream->file->mailbox, function, buffer, size);
    service_resume(service);
    service->value = vms_succeeded(result.status) ? result.process : result.status;
    return result;
}

/* Reads one whole message, which stays valid until the call ends. */
static VmsStatus receive(Service *service, Stream *stream, Text *message)
{
    size_t size = stream->file->unit.buffer_size;
    Address buffer = call_push(service->call, NULL, size);
    StatusBlock result = transfer(service, stream, IO$_READVBLK, buffer, size);
    *message = guest_text(service->call, buffer, result.count);
    return result.status == SS$_ENDOFFILE ? RMS$_EOF
           : vms_succeeded(result.status) ? RMS$_NORMAL
                                          : RMS$_RER;
}

VmsStatus mailbox_get(Service *service, Stream *stream)
{
    Text message;
    rab_user_buffer(service); /* check the buffer before a message is consumed */
    VmsStatus status = receive(service, stream, &message);
    return rab_deliver(service, rab_user_buffer(service), message, status);
}

VmsStatus mailbox_find_record(Service *service, Stream *stream)
{
    return receive(service, stream, &(Text){0});
}

VmsStatus mailbox_put(Service *service, Stream *stream)
{
    Text record = rab_record(service);
    if (record.length > UINT16_MAX)
        return RMS$_RSZ;
    Address copy = call_push(service->call, record.start, record.length);
    return vms_succeeded(transfer(service, stream, IO$_WRITEVBLK, copy, record.length).status)
               ? RMS$_NORMAL
               : RMS$_WER;
}
