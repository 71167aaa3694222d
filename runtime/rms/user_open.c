#include "runtime/rms/user_open.h"

#include "runtime/io/file_access.h"

static uint16_t channel_to_unit(Service *service, const OpenFile *file)
{
    Call *call = service->call;
    char name[sizeof file->found.name.device->name + 1];
    snprintf(name, sizeof name, "_%s", file->found.name.device->name);
    const Channel *channel = channel_assign(call->runtime, channel_to_device(call, text_of(name)));
    return channel ? channel->number : 0;
}

/* Extends the host file to the blocks that were allocated. */
static void fill_allocation(Service *service, RmsFile *engine, uint32_t blocks)
{
    static const char zeros[RMS_BLOCK_SIZE];
    RmsStream *stream;
    service_require(service, rms_connect(engine, RAB$M_BIO, 0, &stream));
    service_require(service,
                    rms_write(stream, &blocks, (Text){zeros, sizeof zeros}, 0, &(size_t){0}));
    service_require(service, rms_disconnect(stream));
}

static uint16_t channel_to_file(Service *service, const OpenFile *file)
{
    RmsAttributes attributes = rms_describe(file->engine).attributes;
    if (file->is_new && attributes.allocation && attributes.organization == FAB$C_SEQ)
        fill_allocation(service, file->engine, attributes.allocation);
    ChannelFile opened = file_access_hand_over(file->engine, open_file_is_written(file));
    if (opened.descriptor < 0)
        service_fail_with(service, RMS$_CHN, SS$_NOIOCHAN);
    return channel_assign_file(service->call->runtime, opened);
}

uint16_t user_open_channel(Service *service, const OpenFile *file)
{
    if (file->mailbox)
        return file->mailbox;
    if (file->found.is_pipe || file->found.is_directory)
        service_refuse(service, RMS$_SUPPORT, "FOP=UFO on a pipe or a directory");
    uint16_t channel =
        file->engine ? channel_to_file(service, file) : channel_to_unit(service, file);
    if (!channel)
        service_fail_with(service, RMS$_CHN, SS$_NOIOCHAN);
    return channel;
}
