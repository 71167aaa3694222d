/* $CONNECT, the dispatch of each service on a RAB, and the operations that move no data. */
#include "runtime/rms/stream.h"

#include "runtime/core/guest.h"
#include "runtime/host/terminal.h"
#include "runtime/rms/rab.h"
#include "runtime/rms/services.h"
#include "runtime/rms/xab.h"
#include "runtime/rms/xab_items.h"

enum {
    LARGEST_BLOCK_COUNT = 127
};

/* NULL if the RAB is not connected. If the RAB has an operation in progress, the call ends with
 * RMS$_BUSY in R0 and leaves RAB$L_STS alone. */
static Stream *stream_of(Service *service)
{
    Stream *stream = session_stream(service->session, service_word(service, RAB$W_ISI));
    if (stream && stream->busy_rab == service->address)
        call_return(service->call, RMS$_BUSY);
    return stream;
}

static OpenFile *file_to_connect(Service *service)
{
    Address fab = service_long(service, RAB$L_FAB);
    service_require(service, service_check_block(service->call, fab, FAB$C_BID));
    OpenFile *file = session_file(service->session, guest_word(service->call, fab + FAB$W_IFI));
    if (!file)
        service_fail(service, RMS$_IFI);
    if (file->medium == MEDIUM_DIRECTORY)
        service_refuse(service, RMS$_SUPPORT, "reading a directory as a file");
    return file;
}

/* ISI need not be 0: $CLOSE leaves it as it is, and programs connect such a RAB again. */
VmsStatus service_connect(Call *call)
{
    Service service = service_begin(call, RAB$C_BID);
    stream_of(&service);
    OpenFile *file = file_to_connect(&service);
    if (service.block[RAB$B_MBC] > LARGEST_BLOCK_COUNT)
        service_fail(&service, RMS$_MBC);
    XabChain chain = xab_chain(&service, service_long(&service, RAB$L_XAB));
    xab_apply_items(&service, &chain, false, false);

    Stream *stream = session_new_stream(&service, file);
    VmsStatus status = RMS$_NORMAL;
    if (file->engine)
        status = rms_connect(file->engine, service_options(&service), service.block[RAB$B_KRF],
                             &stream->engine);
    if (vms_succeeded(status))
        bytes_store16(service.block + RAB$W_ISI, stream->identifier);
    else
        session_disconnect(service.session, stream);
    if (file->organization == FAB$C_IDX && (status == RMS$_FLK || status == RMS$_PRV))
        service_refuse(&service, status,
                       "block I/O on an indexed file that has records in its log");
    return service_finish(&service, status);
}

static VmsStatus disconnect(Service *service, Stream *stream)
{
    bytes_store16(service->block + RAB$W_ISI, 0);
    return session_disconnect(service->session, stream);
}

static VmsStatus flush(Service *service, Stream *stream)
{
    if (stream->engine)
        return rms_flush(stream->engine);
    terminal_flush(service->call->runtime);
    return RMS$_NORMAL;
}

static VmsStatus free_locks(Service *service, Stream *stream)
{
    (void)service;
    return stream->engine ? rms_free(stream->engine) : RMS$_RNL;
}

static VmsStatus release_lock(Service *service, Stream *stream)
{
    return stream->engine ? rms_release(stream->engine, rab_address(service)) : RMS$_RNL;
}

static VmsStatus rewind_file(Service *service, Stream *stream)
{
    return rms_rewind(stream->engine, service->block[RAB$B_KRF]);
}

/* Where there is no operation, the status is RMS$_IOP. The engine checks a file's access itself. */
static const struct {
    StreamOperation *on_file, *on_unit;
    uint8_t unit_access;
} operations[] = {
    [STREAM_DELETE] = {record_delete},
    [STREAM_DISCONNECT] = {disconnect, disconnect},
    [STREAM_FIND] = {record_find, unit_find, FAB$M_GET | FAB$M_UPD},
    [STREAM_FLUSH] = {flush, flush},
    [STREAM_FREE] = {free_locks, free_locks},
    [STREAM_GET] = {record_get, unit_get, FAB$M_GET | FAB$M_UPD},
    [STREAM_NEXT_VOLUME] = {NULL},
    [STREAM_PUT] = {record_put, unit_put, FAB$M_PUT},
    [STREAM_READ] = {block_read, unit_read, FAB$M_GET | FAB$M_UPD},
    [STREAM_RELEASE] = {release_lock, release_lock},
    [STREAM_REWIND] = {rewind_file},
    [STREAM_SPACE] = {block_space},
    [STREAM_TRUNCATE] = {record_truncate},
    [STREAM_UPDATE] = {record_update},
    [STREAM_WRITE] = {block_write, unit_write, FAB$M_PUT},
};

VmsStatus service_on_stream(Call *call)
{
    Service service = service_begin(call, RAB$C_BID);
    Stream *stream = stream_of(&service);
    if (!stream || stream->busy_rab)
        return service_finish(&service, stream ? RMS$_RSA : RMS$_ISI);

    int variant = call->routine->variant;
    StreamOperation *operation =
        stream->engine ? operations[variant].on_file : operations[variant].on_unit;
    if (!operation)
        return service_finish(&service, RMS$_IOP);
    uint8_t access = operations[variant].unit_access;
    if (!stream->engine && access && !(stream->file->access & access))
        return service_finish(&service, RMS$_FAC);
    VmsStatus status = operation(&service, stream);
    return status == RMS$_PENDING ? status : service_finish(&service, status);
}
