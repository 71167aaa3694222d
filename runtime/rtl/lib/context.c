#include "runtime/rtl/lib/context.h"

#include "runtime/core/guest.h"
#include "runtime/core/heap.h"

Address context_open(Call *call, Address cell, ContextKind kind, size_t size)
{
    if (guest_long(call, cell))
        return context_find(call, cell, kind);
    Address context = heap_allocate(call->runtime, (uint32_t)size);
    if (!context)
        call_return(call, LIB$_INSVIRMEM);
    memset(guest_writable(call, context, size), 0, size);
    guest_set_long(call, context, kind);
    guest_set_long(call, cell, context);
    return context;
}

Address context_find(Call *call, Address cell, ContextKind kind)
{
    Address context = guest_long(call, cell);
    if (!heap_block_size(call->runtime, context) || guest_long(call, context) != kind)
        call_return(call, LIB$_INVARG);
    return context;
}

void context_close(Call *call, Address cell, ContextKind kind)
{
    Address context = context_find(call, cell, kind);
    guest_set_long(call, context, 0);
    guest_set_long(call, cell, 0);
    heap_free(call->runtime, context);
}
