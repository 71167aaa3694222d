#include "runtime/rms/pending.h"

#include "runtime/core/dispatch.h"
#include "runtime/events/wait.h"
#include "runtime/host/clock.h"
#include "runtime/keyboard/keyboard.h"
#include "runtime/rms/services.h"

#define DEADLOCK_WAIT (VMS_TICKS_PER_SECOND * 10) /* as on VMS */
#define SEARCH_INTERVAL (VMS_TICKS_PER_SECOND / 10)

static void end_lock_wait(Stream *stream)
{
    if (stream->deadlock_search)
        rms_end_wait(stream->engine);
    stream->deadlock_search = 0;
}

static void release(void *context)
{
    Stream *stream = context;
    stream->busy_rab = 0;
    stream->pending.go_on = NULL;
    end_lock_wait(stream);
}

void pending_hold(Service *service, Stream *stream)
{
    if (stream->busy_rab)
        return;
    stream->busy_rab = service->address;
    call_defer(service->call, release, stream);
}

VmsStatus pending_begin(Service *service, Stream *stream, StreamOperation *go_on)
{
    stream->busy_rab = service->address;
    stream->pending.go_on = go_on;
    stream->pending.on_error = service->on_error;
    stream->pending.on_success = service->on_success;
    bytes_store32(service->block + RAB$L_STS, 0);
    return RMS$_PENDING;
}

static void end_lock_wait_unless_pending(void *context)
{
    Stream *stream = context;
    if (!stream->pending.go_on)
        end_lock_wait(stream);
}

static void resume(Call *call, void *context)
{
    Stream *stream = context;
    Pending pending = stream->pending;
    Service service = {
        .call = call,
        .session = session_of(call->runtime),
        .address = stream->busy_rab,
        .on_error = pending.on_error,
        .on_success = pending.on_success,
        .was_pending = true,
    };
    stream->busy_rab = 0;
    stream->pending.go_on = NULL;
    call_defer(call, end_lock_wait_unless_pending, stream);
    service_resume(&service);
    VmsStatus status = pending.go_on(&service, stream);
    if (status != RMS$_PENDING)
        service_finish(&service, status);
}

void pending_resume(Runtime *runtime, uint32_t stream_identifier)
{
    Stream *stream = session_stream(session_of(runtime), (uint16_t)stream_identifier);
    if (stream && stream->pending.go_on)
        dispatch_internal(runtime, resume, stream);
}

bool pending_is_deadlocked(Service *service, Stream *stream)
{
    if (!stream->deadlock_search)
        stream->deadlock_search = event_deadline(DEADLOCK_WAIT);
    if (event_clock() < stream->deadlock_search ||
        (service_word(service, RAB$W_ROP_2) & RAB$M_NODLCKWT))
        return false;
    stream->deadlock_search = event_deadline(SEARCH_INTERVAL);

    ARRAY(RmsStream *) streams = {0};
    for (const Stream *other = session_next_stream(service->session, 0); other;
         other = session_next_stream(service->session, other->identifier))
        if (other->engine)
            ARRAY_PUSH(&streams, other->engine);
    bool is_victim = rms_is_deadlocked(stream->engine, streams.items, streams.count);
    ARRAY_FREE(&streams);
    return is_victim;
}

void pending_cancel_all(Runtime *runtime)
{
    const Session *session = session_of(runtime);
    for (Stream *stream = session_next_stream(session, 0); stream;
         stream = session_next_stream(session, stream->identifier)) {
        if (!stream->pending.go_on)
            continue;
        release(stream);
        keyboard_cancel(runtime, PENDING_KEYBOARD_OWNER | stream->identifier);
    }
}

static bool is_complete(Call *call, void *context)
{
    const Service *service = context;
    const Stream *stream =
        session_stream(session_of(call->runtime), service_word(service, RAB$W_ISI));
    return !stream || !stream->pending.go_on || stream->busy_rab != service->address;
}

/* $WAIT also accepts a FAB, although an operation on a FAB is never pending. */
VmsStatus service_wait(Call *call)
{
    bool is_fab = service_check_block(call, call_argument(call, 1), FAB$C_BID) != RMS$_FAB;
    Service service = service_begin(call, is_fab ? FAB$C_BID : RAB$C_BID);
    if (!is_fab) {
        event_wait(call, is_complete, &service);
        service_resume(&service);
    }
    VmsStatus status = service_long(&service, RAB$L_STS);
    return status ? status : RMS$_NORMAL;
}
