#include "runtime/rms/session.h"

#include "runtime/core/heap.h"
#include "runtime/core/state.h"
#include "runtime/information/quotas.h"
#include "runtime/text/message.h"

enum {
    MOST_IDENTIFIERS = 16383
};

/* IFI and ISI are indexes into these arrays, plus one. */
typedef ARRAY(void *) Slots;

struct Session {
    Runtime *runtime;
    Slots files, streams;
    VmsStatus failure; /* the last failure on a named file */
    char *failed_name;
};

static void *slot_item(const Slots *slots, uint16_t identifier)
{
    return identifier - 1U < slots->count ? slots->items[identifier - 1] : NULL;
}

static uint16_t free_slot(Service *service, Slots *slots)
{
    size_t index = 0;
    while (index < slots->count && slots->items[index])
        index++;
    if (index == MOST_IDENTIFIERS)
        service_fail(service, RMS$_DME);
    if (index == slots->count)
        ARRAY_PUSH(slots, NULL);
    return (uint16_t)(index + 1);
}

void session_note_failure(Session *session, VmsStatus status, const char *name)
{
    free(session->failed_name);
    session->failure = status;
    session->failed_name = memory_copy_string(name);
}

static void explain_failure(const Session *session)
{
    const char *name = session->failed_name;
    if (!name || ((session->runtime->outcome.status ^ session->failure) & STS$M_COND_ID))
        return;
    Text device = syntax_scan(text_of(name)).parts[PART_DEVICE];
    if (session->failure == RMS$_DEV && !names_device(runtime_names(session->runtime), device))
        runtime_note(session->runtime,
                     "%.*s is no device; --define '%.*s=PATH' makes it a logical name",
                     TEXT_ARGS(device), TEXT_ARGS(text_slice(device, 0, device.length - 1)));
    else
        runtime_note(session->runtime, "the file was %s", name);
}

static void end_session(void *state)
{
    Session *session = state;
    explain_failure(session);
    free(session->failed_name);
    for (OpenFile *file; (file = session_next_file(session, 0));) {
        char *name = memory_copy_string(file->found.path ? file->found.path : "a device");
        VmsStatus status = session_close(session, file);
        if (!vms_succeeded(status)) {
            runtime_note(session->runtime, "%s was not closed properly", name);
            message_put_status(session->runtime, status);
            runtime_fail(session->runtime, status);
        }
        free(name);
    }
    ARRAY_FREE(&session->files);
    ARRAY_FREE(&session->streams);
}

Session *session_of(Runtime *runtime)
{
    static const RuntimePart part = {sizeof(Session), end_session};
    Session *session = runtime_part(runtime, &part);
    session->runtime = runtime;
    return session;
}

typedef struct {
    Session *session;
    OpenFile *file;
} Attempt;

static void drop_unless_ready(void *context)
{
    const Attempt *attempt = context;
    if (!attempt->file->is_ready)
        session_close(attempt->session, attempt->file);
}

OpenFile *session_new_file(Service *service)
{
    Session *session = service->session;
    uint16_t identifier = free_slot(service, &session->files);
    OpenFile *file = session->files.items[identifier - 1] = memory_allocate(sizeof *file);
    file->identifier = identifier;

    Attempt *attempt = call_scratch(service->call, sizeof *attempt);
    *attempt = (Attempt){session, file};
    call_defer(service->call, drop_unless_ready, attempt);
    return file;
}

Stream *session_new_stream(Service *service, OpenFile *file)
{
    Slots *streams = &service->session->streams;
    uint16_t identifier = free_slot(service, streams);
    Stream *stream = streams->items[identifier - 1] = memory_allocate(sizeof *stream);
    *stream = (Stream){identifier, file};
    return stream;
}

OpenFile *session_file(const Session *session, uint16_t identifier)
{
    OpenFile *file = slot_item(&session->files, identifier);
    return file && file->is_ready ? file : NULL;
}

Stream *session_stream(const Session *session, uint16_t identifier)
{
    return slot_item(&session->streams, identifier);
}

OpenFile *session_next_file(const Session *session, uint16_t after)
{
    OpenFile *file = NULL;
    while (!file && after < session->files.count)
        file = session_file(session, ++after);
    return file;
}

Stream *session_next_stream(const Session *session, uint16_t after)
{
    Stream *stream = NULL;
    while (!stream && after < session->streams.count)
        stream = session_stream(session, ++after);
    return stream;
}

bool session_file_is_busy(const Session *session, const OpenFile *file)
{
    for (const Stream *stream = session_next_stream(session, 0); stream;
         stream = session_next_stream(session, stream->identifier))
        if (stream->file == file && stream->busy_rab)
            return true;
    return file->is_held;
}

VmsStatus session_disconnect(Session *session, Stream *stream)
{
    VmsStatus status = stream->engine ? rms_disconnect(stream->engine) : RMS$_NORMAL;
    if (stream->locate_buffer)
        heap_free(session->runtime, stream->locate_buffer);
    session->streams.items[stream->identifier - 1] = NULL;
    free(stream);
    return status;
}

static VmsStatus first_failure(VmsStatus first, VmsStatus second)
{
    return vms_succeeded(first) ? second : first;
}

/* A sequential file that should have been printed or submitted is kept, whatever DLT says. */
static VmsStatus dispose(Session *session, const OpenFile *file)
{
    if (!file->found.path || file->found.is_pipe)
        return RMS$_NORMAL;
    if ((file->disposition & (FAB$M_SPL | FAB$M_SCF)) && file->organization == FAB$C_SEQ) {
        runtime_note(session->runtime, "FOP=%s is not supported, since there are no queues",
                     file->disposition & FAB$M_SPL ? "SPL" : "SCF");
        return RMS$_SPL;
    }
    if (!(file->disposition & FAB$M_DLT))
        return RMS$_NORMAL;
    VmsStatus allowed =
        file->engine && !file->is_new ? rms_check_deletion(file->engine) : RMS$_NORMAL;
    if (!vms_succeeded(allowed))
        return allowed;

    Names *names = runtime_names(session->runtime);
    VmsStatus status = names_erase(names, &file->found);
    FoundFile renamed = {0};
    if (status == RMS$_FNF &&
        vms_succeeded(status = names_find_by_id(names, file->found.id, &renamed)))
        status = names_erase(names, &renamed);
    found_file_free(&renamed);
    return status == RMS$_FNF ? RMS$_NORMAL : status;
}

VmsStatus session_close(Session *session, OpenFile *file)
{
    /* Deletion comes before closing: once the file is closed, the host may give its ID to
     * another. */
    VmsStatus disposal = dispose(session, file), status = RMS$_NORMAL;
    for (size_t i = 0; i < session->streams.count; i++) {
        Stream *stream = session->streams.items[i];
        if (stream && stream->file == file)
            status = first_failure(status, session_disconnect(session, stream));
    }
    if (file->engine)
        status = first_failure(status, rms_close(file->engine));
    if (file->medium == MEDIUM_UNIT)
        unit_close(&file->unit);
    else if (file->is_ready)
        quota_count_file(session->runtime, -1);
    session->files.items[file->identifier - 1] = NULL;
    found_file_free(&file->found);
    free(file);
    return first_failure(status, disposal);
}
