/* The table of channels, and the services that assign them and queue requests on them. */
#include "runtime/io/channels.h"

#include <ctype.h>
#include <unistd.h>

#include "rmslib/names/logical.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/events/flags.h"
#include "runtime/information/quotas.h"
#include "runtime/io/mailbox_driver.h"
#include "runtime/text/symbol_names.h"

enum {
    MOST_CHANNELS = 255,
    CHANNEL_STEP = 16, /* between channel numbers, as on VMS */
    LONGEST_DEVICE_NAME = 63,
};

typedef struct {
    Channel channels[MOST_CHANNELS];
    size_t reached; /* a channel above the highest ever assigned is invalid, as on VMS */
} Channels;

static void close_files(void *state)
{
    Channels *table = state;
    for (Channel *channel = table->channels; channel < table->channels + MOST_CHANNELS; channel++)
        if (channel->has_file)
            close(channel->file.descriptor);
}

static const RuntimePart channels_part = {sizeof(Channels), close_files};

Channel *channel_assign(Runtime *runtime, Channel channel)
{
    Channels *table = runtime_part(runtime, &channels_part);
    for (size_t i = 0; i < MOST_CHANNELS; i++) {
        Channel *assigned = &table->channels[i];
        if (assigned->driver)
            continue;
        table->reached += i == table->reached;
        *assigned = channel;
        assigned->number = (i + 1) * CHANNEL_STEP;
        if (assigned->driver->open)
            assigned->driver->open(assigned);
        return assigned;
    }
    return NULL;
}

uint16_t channel_assign_file(Runtime *runtime, ChannelFile file)
{
    const Channel *channel = channel_assign(
        runtime, (Channel){&disk_driver, .name = "DKA0", .has_file = true, .file = file});
    if (!channel)
        close(file.descriptor);
    quota_count_file(runtime, channel != NULL);
    return channel ? channel->number : 0;
}

Channel *channel_find(Call *call, uint32_t number)
{
    Channels *table = runtime_part(call->runtime, &channels_part);
    size_t index = (size_t)(uint16_t)number / CHANNEL_STEP - 1;
    if (index >= table->reached)
        call_return(call, SS$_IVCHAN);
    if (!table->channels[index].driver)
        call_return(call, SS$_NOPRIV);
    return &table->channels[index];
}

static Text before_colon(Text name)
{
    const char *colon = name.length ? memchr(name.start, ':', name.length) : NULL;
    return colon ? text_slice(name, 0, colon - name.start) : name;
}

/* Translates the name and looks for a mailbox, since the table of devices in rmslib/names has
 * none. */
static bool leads_to_mailbox(Runtime *runtime, Text name, Channel *channel)
{
    const LogicalName *logical;
    name = before_colon(name);
    for (int depth = 0; depth < LNM$C_MAXDEPTH; depth++) {
        if (!vms_succeeded(logical_find(runtime_names(runtime), TEXT("LNM$FILE_DEV"), name,
                                        PSL$C_USER, true, &logical)) ||
            !logical->count)
            break;
        name = before_colon(logical->equivalences[0].text);
    }
    return mailbox_find(runtime, text_slice(name, name.length && name.start[0] == '_', name.length),
                        channel);
}

static bool could_name_device(Text name)
{
    for (size_t i = 0; i < name.length; i++)
        if (!isalnum((uint8_t)name.start[i]) && !memchr("_$-", name.start[i], 3))
            return false;
    return name.length;
}

Channel channel_to_named(const NamedDevice *device)
{
    Channel channel = {device->kind == DEVICE_DISK   ? &disk_driver
                       : device->kind == DEVICE_NULL ? &null_driver
                                                     : &terminal_driver,
                       .device = device};
    snprintf(channel.name, sizeof channel.name, "%s",
             channel.driver == &null_driver ? "NLA0" : device->name); /* NL: too */
    return channel;
}

Channel channel_to_device(Call *call, Text name)
{
    if (!name.length || name.length > LONGEST_DEVICE_NAME)
        call_return(call, SS$_IVLOGNAM);
    Channel channel = {0};
    if (leads_to_mailbox(call->runtime, name, &channel))
        return channel;
    name = before_colon(text_trim(name));
    const NamedDevice *device = names_device(runtime_names(call->runtime), name);
    if (!device)
        call_return(call, could_name_device(name) ? SS$_NOSUCHDEV : SS$_IVDEVNAM);
    return channel_to_named(device);
}

static VmsStatus sys_assign(Call *call)
{
    if (!call_argument(call, 1))
        return SS$_IVDEVNAM;
    Channel device = channel_to_device(call, guest_string(call, call_argument(call, 1)));
    Text mailbox = guest_optional_string(call, call_argument(call, 4));
    if (mailbox.length && channel_to_device(call, mailbox).driver != &mailbox_driver)
        return SS$_DEVNOTMBX;
    guest_writable(call, call_argument(call, 2), sizeof(uint16_t));
    const Channel *channel = channel_assign(call->runtime, device);
    if (!channel)
        return SS$_NOIOCHAN;
    guest_set_word(call, call_argument(call, 2), channel->number);
    return SS$_NORMAL;
}

static VmsStatus sys_cancel(Call *call)
{
    Channel *channel = channel_find(call, call_argument(call, 1));
    if (channel->driver->cancel)
        channel->driver->cancel(call->runtime, channel);
    return SS$_NORMAL;
}

static VmsStatus sys_dassgn(Call *call)
{
    sys_cancel(call);
    Channel *channel = channel_find(call, call_argument(call, 1));
    if (channel->driver->close)
        channel->driver->close(call->runtime, channel);
    *channel = (Channel){0};
    return SS$_NORMAL;
}

VmsStatus io_refuse(Call *call, const Channel *channel, const IoRequest *request)
{
    Buffer *what = call_buffer(call);
    symbol_append_name(what, "IO$_", request->function);
    if (request->modifiers)
        buffer_format(what, " with the modifiers %04X", request->modifiers);
    buffer_format(what, " on %s:", channel->name);
    call_unsupported(call, buffer_string(what));
    return SS$_ILLIOFUNC;
}

typedef struct {
    Runtime *runtime;
    uint32_t flag;
    bool is_queued;
} Attempt;

/* A refused $QIO still sets its event flag, so that a wait for that flag ends. */
static void set_flag_if_refused(void *context)
{
    const Attempt *attempt = context;
    if (!attempt->is_queued)
        event_flag_set(attempt->runtime, attempt->flag);
}

static VmsStatus sys_qio(Call *call)
{
    IoRequest request = {
        .function = call_argument(call, 3) & IO$M_FCODE,
        .modifiers = call_argument(call, 3) & IO$M_FMODIFIERS,
        call_argument(call, 7),
        call_argument(call, 8),
        call_argument(call, 9),
        call_argument(call, 10),
        call_argument(call, 11),
        call_argument(call, 12),
        .completion = {call_argument(call, 1), call_argument(call, 4), call_argument(call, 5),
                       call_argument(call, 6)},
    };
    Attempt *attempt = call_scratch(call, sizeof *attempt);
    *attempt = (Attempt){call->runtime, request.completion.flag};
    call_defer(call, set_flag_if_refused, attempt);
    Channel *channel = channel_find(call, call_argument(call, 2));
    completion_begin(call, &request.completion);
    VmsStatus status = channel->driver->start(call, channel, &request);
    attempt->is_queued = vms_succeeded(status);
    return status;
}

static VmsStatus sys_qiow(Call *call)
{
    VmsStatus status = sys_qio(call);
    return vms_succeeded(status)
               ? completion_wait(call, call_argument(call, 1), call_argument(call, 4))
               : status;
}

#define QIO_ARGUMENTS                                                                              \
    "efn chan func:mask [iosb:>quad astadr:routine astprm p1:address p2 p3 p4 p5 p6]"

static const Routine routines[] = {
    {"SYS$ASSIGN", sys_assign, "devnam:string chan:>word [acmode mbxnam:string flags:mask]",
     .note = "An associated mailbox gets no messages."},
    {"SYS$CANCEL", sys_cancel, "chan"},
    {"SYS$DASSGN", sys_dassgn, "chan"},
    {"SYS$QIO", sys_qio, QIO_ARGUMENTS},
    {"SYS$QIOW", sys_qiow, QIO_ARGUMENTS},
};

const RoutineFamily sys_channels = ROUTINE_FAMILY("Channels", routines);
