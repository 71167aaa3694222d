/* Virtual memory by the byte and by the page, and its statistics. */
#include <search.h>
#include <stdlib.h>

#include "runtime/core/heap.h"
#include "runtime/rtl/arguments.h"
#include "runtime/rtl/families.h"
#include "runtime/rtl/lib/zones.h"

/* The codes of LIB$STAT_VM and LIB$SHOW_VM. Each ALL shows the three after it. */
typedef enum {
    ALL_BYTES,
    BYTE_GETS,
    BYTE_FREES,
    BYTES_HELD,
    ALL_PAGES,
    PAGE_GETS,
    PAGE_FREES,
    PAGES_HELD,
    STATISTIC_COUNT
} Statistic;

static const char *const statistic_labels[STATISTIC_COUNT] = {
    [BYTE_GETS] = "calls to LIB$GET_VM",        [BYTE_FREES] = "calls to LIB$FREE_VM",
    [BYTES_HELD] = "bytes still allocated",     [PAGE_GETS] = "calls to LIB$GET_VM_PAGE",
    [PAGE_FREES] = "calls to LIB$FREE_VM_PAGE", [PAGES_HELD] = "pages still allocated",
};

/* Pages that were allocated together. They may be freed apart, and go back to the heap together. */
typedef struct {
    uint32_t first, count; /* page numbers */
    uint32_t freed_count;
    bool is_freed[];
} PageRun;

typedef struct {
    uint32_t statistics[STATISTIC_COUNT];
    void *runs; /* a tsearch tree */
} Memory;

static void end_memory(void *state)
{
    tdestroy(((Memory *)state)->runs, free);
}

static Memory *memory_of(Call *call)
{
    static const RuntimePart part = {sizeof(Memory), end_memory};
    return runtime_part(call->runtime, &part);
}

static VmsStatus count_call(Call *call, Statistic calls, Statistic held, uint32_t change)
{
    uint32_t *statistics = memory_of(call)->statistics;
    statistics[calls]++;
    statistics[held] += change;
    return SS$_NORMAL;
}

static uint32_t size_argument(Call *call)
{
    int32_t size = rtl_number(call, 1);
    if (size <= 0)
        call_return(call, LIB$_BADBLOSIZ);
    return (uint32_t)size;
}

static VmsStatus lib_get_vm(Call *call)
{
    Zone *zone = zone_argument(call, 3);
    zone_defer_to_user(call, zone, ZONE_GET);
    uint32_t size = size_argument(call);
    Address block = zone ? zone_allocate(call, zone, size) : heap_allocate(call->runtime, size);
    if (!block)
        return LIB$_INSVIRMEM;
    guest_set_long(call, call_argument(call, 2), block);
    return count_call(call, BYTE_GETS, BYTES_HELD, size);
}

static VmsStatus lib_free_vm(Call *call)
{
    Zone *zone = zone_argument(call, 3);
    zone_defer_to_user(call, zone, ZONE_FREE);
    uint32_t size = zone && !call_argument(call, 1) ? 0 : size_argument(call);
    Address block = (Address)rtl_number(call, 2);
    if (zone)
        size = zone_free(call, zone, block, size);
    else if (size > heap_block_size(call->runtime, block) || !heap_free(call->runtime, block))
        return LIB$_BADBLOADR;
    return count_call(call, BYTE_FREES, BYTES_HELD, -size);
}

/* The four routines behind C's malloc and its kin. Each gives an address, or 0 if it has none. */

static VmsStatus lib_vm_malloc(Call *call)
{
    uint32_t size = call_argument(call, 1);
    return size && size <= INT32_MAX ? heap_allocate(call->runtime, size) : 0;
}

static VmsStatus lib_vm_calloc(Call *call)
{
    uint64_t size = (uint64_t)call_argument(call, 1) * call_argument(call, 2);
    Address block = size && size <= INT32_MAX ? heap_allocate(call->runtime, size) : 0;
    if (block)
        memset(guest_writable(call, block, size), 0, size);
    return block;
}

static VmsStatus lib_vm_realloc(Call *call)
{
    Address old = call_argument(call, 1);
    uint32_t size = call_argument(call, 2), old_size = heap_block_size(call->runtime, old);
    if ((old && !old_size) || size > INT32_MAX)
        return 0;
    Address block = size ? heap_allocate(call->runtime, size) : 0;
    uint32_t kept = size < old_size ? size : old_size;
    if (block)
        guest_write(call, block, guest_readable(call, old, kept), kept);
    if (block || !size)
        heap_free(call->runtime, old);
    return block;
}

static VmsStatus lib_vm_free(Call *call)
{
    Address block = call_argument(call, 1);
    return !block || heap_free(call->runtime, block) ? SS$_NORMAL : LIB$_BADBLOADR;
}

/* Runs that overlap compare as equal, so that a search finds the run that holds a page. */
static int compare_runs(const void *left, const void *right)
{
    const PageRun *a = left, *b = right;
    return (a->first >= b->first + b->count) - (b->first >= a->first + a->count);
}

static PageRun *find_run(Memory *memory, uint32_t first, uint32_t count)
{
    PageRun *const *node = tfind(&(PageRun){first, count}, &memory->runs, compare_runs);
    return node ? *node : NULL;
}

static void forget_run(Memory *memory, PageRun *run)
{
    tdelete(run, &memory->runs, compare_runs);
    free(run);
}

static VmsStatus lib_get_vm_page(Call *call)
{
    uint32_t count = size_argument(call);
    Address block = count <= INT32_MAX / ZONE_PAGE_SIZE
                        ? heap_allocate(call->runtime, count * ZONE_PAGE_SIZE)
                        : 0;
    if (!block)
        return LIB$_INSVIRMEM;
    Memory *memory = memory_of(call);
    /* Forgets any old run at these pages, which the program must have freed with LIB$FREE_VM. */
    for (PageRun *stale; (stale = find_run(memory, block / ZONE_PAGE_SIZE, count));)
        forget_run(memory, stale);
    PageRun *run = memory_allocate(sizeof *run + count);
    run->first = block / ZONE_PAGE_SIZE;
    run->count = count;
    tsearch(run, &memory->runs, compare_runs);
    guest_set_long(call, call_argument(call, 2), block);
    return count_call(call, PAGE_GETS, PAGES_HELD, count);
}

static VmsStatus lib_free_vm_page(Call *call)
{
    Memory *memory = memory_of(call);
    Address block = (Address)rtl_number(call, 2);
    uint32_t count = size_argument(call), first = block / ZONE_PAGE_SIZE;
    for (uint32_t page = first; page < first + count; page++) {
        const PageRun *run = find_run(memory, page, 1);
        if (block % ZONE_PAGE_SIZE || !run || run->is_freed[page - run->first])
            return LIB$_BADBLOADR;
    }
    for (uint32_t page = first; page < first + count; page++) {
        PageRun *run = find_run(memory, page, 1);
        run->is_freed[page - run->first] = true;
        if (++run->freed_count == run->count) {
            heap_free(call->runtime, run->first * ZONE_PAGE_SIZE);
            forget_run(memory, run);
        }
    }
    return count_call(call, PAGE_FREES, PAGES_HELD, -count);
}

static VmsStatus lib_stat_vm(Call *call)
{
    uint32_t code = (uint32_t)rtl_number_or(call, 1, 0);
    if (code >= STATISTIC_COUNT || !statistic_labels[code])
        return LIB$_INVARG;
    guest_set_long(call, call_argument(call, 2), memory_of(call)->statistics[code]);
    return SS$_NORMAL;
}

static VmsStatus lib_show_vm(Call *call)
{
    uint32_t code = (uint32_t)rtl_number_or(call, 1, ALL_BYTES);
    if (code >= STATISTIC_COUNT)
        return LIB$_INVARG;
    bool shows_all = !statistic_labels[code];
    Buffer *line = call_buffer(call);
    for (uint32_t i = code + shows_all; i <= code + 3 * shows_all; i++)
        buffer_format(line, "%s %u %s", line->length ? "," : "", memory_of(call)->statistics[i],
                      statistic_labels[i]);
    return lib_show(call, buffer_text(line), call_argument(call, 2), call_argument(call, 3));
}

static const Routine routines[] = {
    {"LIB$FREE_VM", lib_free_vm, "size:long address:long [zone:long]"},
    {"LIB$FREE_VM_PAGE", lib_free_vm_page, "pages:long address:long"},
    {"LIB$GET_VM", lib_get_vm, "size:long address:>long [zone:long]"},
    {"LIB$GET_VM_PAGE", lib_get_vm_page, "pages:long address:>long"},
    {"LIB$SHOW_VM", lib_show_vm, "[code:long action:routine parameter]"},
    {"LIB$STAT_VM", lib_stat_vm, "code:long value:>long"},
    {"LIB$VM_CALLOC", lib_vm_calloc, "count size"},
    {"LIB$VM_FREE", lib_vm_free, "block:address"},
    {"LIB$VM_MALLOC", lib_vm_malloc, "size"},
    {"LIB$VM_REALLOC", lib_vm_realloc, "block:address size"},
};

const RoutineFamily family_memory = ROUTINE_FAMILY("Virtual memory", routines);
