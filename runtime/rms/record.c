/* $GET, $FIND, $PUT, $UPDATE, $DELETE and $TRUNCATE on a file. */
#include "runtime/core/guest.h"
#include "runtime/core/heap.h"
#include "runtime/events/timers.h"
#include "runtime/events/wait.h"
#include "runtime/host/clock.h"
#include "runtime/rms/pending.h"
#include "runtime/rms/rab.h"
#include "runtime/rms/stream.h"

#define LOCK_RETRY_TICKS (VMS_TICKS_PER_SECOND / 100)
#define TICKS_PER_MICROSECOND (VMS_TICKS_PER_SECOND / 1000000)

/* pause_for_lock returns this when an asynchronous request meets a lock. The engine itself never
 * gives this status. */
#define WOULD_WAIT RMS$_RSA

typedef VmsStatus EngineCall(RmsStream *stream, const RmsRequest *request, RmsRecord *record);

typedef struct {
    Service *service;
    Stream *stream;
    RmsRequest request;
    RmsRecord record;
    bool has_waited;
} Transfer;

static VmsStatus pause_for_lock(void *context, unsigned microseconds)
{
    Transfer *transfer = context;
    if (pending_is_deadlocked(transfer->service, transfer->stream))
        return RMS$_DEADLOCK;
    if (transfer->request.options & RAB$M_ASY)
        return WOULD_WAIT;
    transfer->has_waited = true;
    pending_hold(transfer->service, transfer->stream);
    event_sleep(transfer->service->call, microseconds * TICKS_PER_MICROSECOND);
    return RMS$_NORMAL;
}

static void begin_transfer(Transfer *transfer, Service *service, Stream *stream)
{
    const uint8_t *rab = service->block;
    transfer->service = service;
    transfer->stream = stream;
    transfer->has_waited = false;
    transfer->request = (RmsRequest){
        .mode = rab[RAB$B_RAC],
        .key_number = rab[RAB$B_KRF],
        .timeout = rab[RAB$B_TMO],
        .options = service_options(service),
        .address = rab_address(service),
        .more_options = service_word(service, RAB$W_ROP_2),
        .key_size = rab[RAB$B_KSZ],
        .pause = pause_for_lock,
        .context = transfer,
    };
    if (service->was_pending && event_clock() >= stream->pending.deadline)
        transfer->request.timeout = 0;
}

static void take_key(Transfer *transfer, bool is_put)
{
    Service *service = transfer->service;
    size_t size = rms_key_bytes(transfer->stream->engine, &transfer->request, is_put);
    if (size)
        transfer->request.key = service_readable(service, rab_key_address(service), size, RMS$_KBF);
}

/* 0 if the records have no fixed control area, or the RAB no buffer for it. */
static Address header_address(const Transfer *transfer)
{
    return rms_control_bytes(transfer->stream->engine) ? rab_header_address(transfer->service) : 0;
}

static void take_record(Transfer *transfer)
{
    Address header = header_address(transfer);
    transfer->request.data = rab_record(transfer->service);
    if (header)
        transfer->request.control = service_readable(
            transfer->service, header, rms_control_bytes(transfer->stream->engine), RMS$_RHB);
}

/* Calls the engine. With ROP=ASY, a locked record makes the operation pending, and `again` is then
 * retried until the lock is gone. */
static VmsStatus run(Transfer *transfer, EngineCall *engine_call, StreamOperation *again)
{
    Service *service = transfer->service;
    Stream *stream = transfer->stream;
    VmsStatus status = engine_call(stream->engine, &transfer->request, &transfer->record);
    if (transfer->has_waited)
        service_resume(service);
    if (status != WOULD_WAIT)
        return service->was_pending && status == RMS$_NORMAL ? RMS$_OK_WAT : status;

    if (!service->was_pending)
        stream->pending.deadline = event_deadline(transfer->request.timeout * VMS_TICKS_PER_SECOND);
    event_call_later(service->call->runtime, LOCK_RETRY_TICKS, pending_resume, stream->identifier);
    return pending_begin(service, stream, again);
}

static void store_number(const Transfer *transfer)
{
    if (transfer->stream->file->organization == FAB$C_REL && transfer->request.mode == RAB$C_SEQ)
        bytes_store32(transfer->service->block + RAB$L_BKT, transfer->record.number);
}

/* $GET or $FIND. With ROP_2=NQL it neither takes record locks nor checks for them. */
static VmsStatus look_up(Transfer *transfer, EngineCall *engine_call, StreamOperation *again)
{
    uint32_t *options = &transfer->request.options;
    bool ignores_locks = service_word(transfer->service, RAB$W_ROP_2) & RAB$M_NQL;
    if (ignores_locks)
        *options =
            (*options & ~(RAB$M_WAT | RAB$M_REA | RAB$M_RLK | RAB$M_ULK)) | RAB$M_NLK | RAB$M_RRL;
    take_key(transfer, false);
    VmsStatus status = run(transfer, engine_call, again);
    if (status != RMS$_PENDING) {
        rab_set_address(transfer->service, transfer->record.address);
        store_number(transfer);
    }
    return ignores_locks && (status == RMS$_OK_RRL || status == RMS$_OK_RLK) ? RMS$_NORMAL : status;
}

VmsStatus record_find(Service *service, Stream *stream)
{
    Transfer transfer;
    begin_transfer(&transfer, service, stream);
    return look_up(&transfer, rms_find, record_find);
}

/* In locate mode the record goes to a buffer of the stream's own, and UBF is left alone. */
static UserBuffer destination(Service *service, Stream *stream)
{
    const OpenFile *file = stream->file;
    if (!(service_options(service) & RAB$M_LOC) || (file->access & FAB$M_UPD) ||
        (file->sharing & FAB$M_MSE) || file->format == FAB$C_UDF)
        return rab_user_buffer(service);
    if (!stream->locate_buffer)
        stream->locate_buffer = heap_allocate(service->call->runtime, RMS_LONGEST_RECORD);
    service_writable(service, stream->locate_buffer, RMS_LONGEST_RECORD, RMS$_DME);
    return (UserBuffer){stream->locate_buffer, RMS_LONGEST_RECORD};
}

VmsStatus record_get(Service *service, Stream *stream)
{
    Transfer transfer;
    begin_transfer(&transfer, service, stream);
    UserBuffer buffer = destination(service, stream);
    transfer.request.buffer_size = buffer.size;
    Address header = header_address(&transfer);
    if (header)
        service_writable(service, header, rms_control_bytes(stream->engine), RMS$_RHB);

    VmsStatus status = look_up(&transfer, rms_get, record_get);
    if (status == RMS$_PENDING)
        return status;
    if (transfer.has_waited)
        buffer = destination(service, stream);
    if (header)
        guest_write(service->call, header, transfer.record.control.start,
                    transfer.record.control.length);
    return rab_deliver(service, buffer, transfer.record.data, status);
}

/* A failure clears the RFA only in a relative file. After RMS$_REX, RAB$L_BKT is left unchanged. */
VmsStatus record_put(Service *service, Stream *stream)
{
    Transfer transfer;
    begin_transfer(&transfer, service, stream);
    take_record(&transfer);
    take_key(&transfer, true);
    VmsStatus status = run(&transfer, rms_put, record_put);
    if (status == RMS$_PENDING)
        return status;
    if (vms_succeeded(status) || stream->file->organization == FAB$C_REL)
        rab_set_address(service, transfer.record.address);
    if (status != RMS$_REX)
        store_number(&transfer);
    return status;
}

/* For fixed-length records, an RSZ of 0 means the full size. A failure clears the RFA, except in an
 * indexed file. */
VmsStatus record_update(Service *service, Stream *stream)
{
    Transfer transfer;
    begin_transfer(&transfer, service, stream);
    take_record(&transfer);
    if (!transfer.request.data.length && stream->file->format == FAB$C_FIX) {
        size_t size = stream->file->record_size;
        transfer.request.data =
            (Text){service_readable(service, rab_record_address(service), size, RMS$_RBF), size};
    }
    VmsStatus status = run(&transfer, rms_update, record_update);
    if (vms_succeeded(status) ? status != RMS$_PENDING : stream->file->organization != FAB$C_IDX)
        rab_set_address(service, transfer.record.address);
    return status;
}

VmsStatus record_delete(Service *service, Stream *stream)
{
    RmsRecord record;
    VmsStatus status = rms_delete(stream->engine, &record);
    if (vms_succeeded(status))
        rab_set_address(service, record.address);
    return status;
}

/* With random access, the RFA or the record number says where to cut. */
VmsStatus record_truncate(Service *service, Stream *stream)
{
    const OpenFile *file = stream->file;
    uint8_t mode = service->block[RAB$B_RAC];
    bool names_record = mode == RAB$C_RFA || (mode == RAB$C_KEY && file->format == FAB$C_FIX);
    if (names_record && file->organization == FAB$C_SEQ && (file->access & FAB$M_TRN)) {
        Transfer transfer;
        begin_transfer(&transfer, service, stream);
        VmsStatus status = look_up(&transfer, rms_find, record_truncate);
        if (!vms_succeeded(status) || status == RMS$_PENDING)
            return status;
    }
    return rms_truncate(stream->engine);
}
