#include "runtime/core/call.h"

#include "runtime/core/dispatch.h"

typedef struct Deferred {
    struct Deferred *next;
    void (*release)(void *resource);
    void *resource;
    _Alignas(max_align_t) char scratch[];
} Deferred;

static Deferred *defer(Call *call, size_t scratch_size)
{
    Deferred *deferred = memory_allocate(sizeof *deferred + scratch_size);
    deferred->next = call->deferred;
    return call->deferred = deferred;
}

void call_defer(Call *call, void (*release)(void *), void *resource)
{
    Deferred *deferred = defer(call, 0);
    deferred->release = release;
    deferred->resource = resource;
}

void *call_scratch(Call *call, size_t size)
{
    return defer(call, size)->scratch;
}

static void release_buffer(void *buffer)
{
    buffer_free(buffer);
}

Buffer *call_buffer(Call *call)
{
    Deferred *deferred = defer(call, sizeof(Buffer));
    deferred->release = release_buffer;
    return deferred->resource = deferred->scratch;
}

void call_release_deferred(Call *call)
{
    while (call->deferred) {
        Deferred *deferred = call->deferred;
        call->deferred = deferred->next;
        if (deferred->release)
            deferred->release(deferred->resource);
        free(deferred);
    }
}

void call_return(Call *call, VmsStatus status)
{
    call->status = status;
    dispatch_return(call);
}

VmsStatus call_unsupported(Call *call, const char *what)
{
    if (what)
        runtime_note(call->runtime, "%s: %s is not supported", call->routine->name, what);
    else
        runtime_note(call->runtime, "%s is not supported", call->routine->name);
    return SS$_UNSUPPORTED;
}

VmsStatus call_refuse(Call *call)
{
    runtime_note(call->runtime, "%s is not supported. %s", call->routine->name,
                 call->routine->note);
    return call->routine->variant;
}
