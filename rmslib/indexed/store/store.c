/* Moves an indexed file from state to state. Each move is one write of the header.
 *
 *     From      First                                To        Then
 *     PLAIN     an empty log is written and synced   LOGGING   changes are appended
 *     LOGGING   frames are written and synced        COPYING   a sync
 *     PLAIN     the same, if only attributes change  COPYING   a sync
 *     COPYING   frames are copied home and synced    PLAIN     a sync; the tail may be cut off or
 * used again
 *
 * Two rules make every moment sound after a kill or a power loss. What a header points to is on the
 * disk before that header is written. What an old header points to is overwritten only once the new
 * header is on the disk. The second rule must hold if the process that wrote the header died before
 * its sync, so whoever goes on writes the header again and syncs it first. */
#include "rmslib/indexed/store/store.h"

#include <assert.h>

enum {
    TAIL_ALIGNMENT = 4096
};

static uint64_t align(uint64_t offset)
{
    return (offset + TAIL_ALIGNMENT - 1) / TAIL_ALIGNMENT * TAIL_ALIGNMENT;
}

static uint32_t change_counter(const Store *store)
{
    return header_get(&store->header, HEADER_CHANGE_COUNTER);
}

static void describe_log(Store *store, uint64_t start, uint32_t seed)
{
    store->log = (Log){store->descriptor, start, seed, store->may_map, store->is_writable};
}

/* Loading */

static VmsStatus load_tail(Store *store, uint64_t file_size)
{
    uint64_t tail = header_tail(&store->header);
    bool is_placed = tail >= pages_end(&store->pages) && tail <= file_size;
    if (store->state == STATE_COPYING)
        return is_placed ? pages_read_list(&store->pages, tail) : RMS$_CHK;
    if (store->state != STATE_LOGGING || !is_placed || tail != align(tail))
        return RMS$_NORMAL;
    describe_log(store, tail, change_counter(store));
    VmsStatus status = log_open(&store->log);
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

VmsStatus store_load(Store *store)
{
    Pages *pages = &store->pages;
    store->is_stale = true;
    log_close(&store->log);
    pages_forget_frames(pages);

    uint64_t file_size = 0;
    VmsStatus status = io_read(store->descriptor, 0, store->header.bytes, HEADER_SIZE);
    if (vms_succeeded(status))
        status = header_check(&store->header, &store->state);
    if (vms_succeeded(status))
        status = io_size(store->descriptor, &file_size);
    if (!vms_succeeded(status))
        return status;
    pages->size = header_page_size(&store->header);
    pages->usable_size = header_usable_size(&store->header);
    pages->header = store->header;
    pages_set_count(pages, header_page_count(&store->header, file_size));
    header_set_state(&pages->header, STATE_PLAIN, 0, change_counter(store));

    status = pages->count && pages_end(pages) <= file_size ? load_tail(store, file_size) : RMS$_CHK;
    store->is_stale = !vms_succeeded(status);
    return status;
}

VmsStatus store_open(Store *store, size_t mapped_size)
{
    store->pages.descriptor = store->descriptor;
    VmsStatus status = io_may_map(store->descriptor, &store->may_map);
    if (store->may_map)
        mapping_open(&store->pages.mapping, store->descriptor, 0,
                     (size_t)PAGES_MAPPED_STRETCHES * PAGES_STRETCH_SIZE, false);
    pages_limit_mapping(&store->pages, mapped_size);
    return vms_succeeded(status) ? store_load(store) : status;
}

void store_close(Store *store)
{
    log_close(&store->log);
    pages_forget_frames(&store->pages);
    mapping_close(&store->pages.mapping);
}

VmsStatus store_look_for_change(const Store *store, bool *has_changed)
{
    Header read;
    const char *present = store->pages.mapping.start ?: read.bytes;
    VmsStatus status = present == read.bytes
                           ? io_read(store->descriptor, 0, read.bytes, HEADER_SIZE)
                           : RMS$_NORMAL;
    *has_changed = vms_succeeded(status) && memcmp(present, store->header.bytes, HEADER_SIZE) != 0;
    return status;
}

bool store_lacks_log(const Store *store)
{
    return store->state == STATE_EXPORTED ||
           (store->state == STATE_LOGGING &&
            (!store->log.bytes || store->log.end < store->log.flushed));
}

/* Changing the state */

static VmsStatus sync_store(Store *store)
{
    VmsStatus status = io_sync(store->descriptor);
    store->has_failed_sync |= !vms_succeeded(status);
    return status;
}

static VmsStatus write_header(Store *store, FileState state, uint64_t tail)
{
    uint32_t counter = change_counter(store) + 1;
    store->header = store->pages.header;
    header_set(&store->header, HEADER_PAGE_COUNT, store->pages.count);
    header_set_state(&store->header, state, tail, counter);
    store->state = state;
    return io_write(store->descriptor, 0, store->header.bytes, HEADER_SIZE);
}

static VmsStatus write_lasting_header(Store *store, FileState state, uint64_t tail)
{
    VmsStatus status = write_header(store, state, tail);
    return vms_succeeded(status) ? sync_store(store) : status;
}

static VmsStatus copy_frames(Store *store, uint64_t list)
{
    VmsStatus status = write_lasting_header(store, STATE_COPYING, list);
    if (vms_succeeded(status))
        status = pages_copy_home(&store->pages);
    if (vms_succeeded(status))
        status = sync_store(store);
    pages_forget_frames(&store->pages);
    return vms_succeeded(status) ? write_lasting_header(store, STATE_PLAIN, 0) : status;
}

/* Finishes what a writer that died may have left half done. Afterwards nothing past the tables and
 * the log is needed any more. */
static VmsStatus finish_last_move(Store *store)
{
    assert(store->is_writable && !store->is_stale && !store_lacks_log(store));
    if (store->state == STATE_COPYING)
        return copy_frames(store, header_tail(&store->header));
    if (store->state == STATE_LOGGING)
        return log_check_length(&store->log);
    uint64_t size;
    VmsStatus status = io_size(store->descriptor, &size);
    if (!vms_succeeded(status) || size == pages_end(&store->pages))
        return status;
    return size > pages_end(&store->pages) ? write_lasting_header(store, STATE_PLAIN, 0) : RMS$_CHK;
}

VmsStatus store_start_log(Store *store)
{
    assert(store->state != STATE_LOGGING);
    VmsStatus status = finish_last_move(store);
    uint64_t start = align(pages_end(&store->pages));
    describe_log(store, start, change_counter(store) + 1);
    if (vms_succeeded(status))
        status = log_create(&store->log);
    if (vms_succeeded(status))
        status = sync_store(store);
    if (vms_succeeded(status))
        status = write_header(store, STATE_LOGGING, start);
    store->is_stale = !vms_succeeded(status);
    return status == RMS$_EOF ? RMS$_CHK : status;
}

VmsStatus store_begin_pages(Store *store)
{
    VmsStatus status = finish_last_move(store);
    if (vms_succeeded(status))
        status = io_size(store->descriptor, &store->size_before_frames);
    if (vms_succeeded(status))
        store->pages.frames_start =
            align(store->log.bytes ? log_limit(&store->log) : pages_end(&store->pages));
    store->is_stale = !vms_succeeded(status);
    return status;
}

VmsStatus store_end_pages(Store *store, VmsStatus status)
{
    assert(store->pages.frames_start && store->state != STATE_COPYING);
    uint64_t list = 0;
    store->is_stale = true;
    if (store_has_failed(store))
        return RMS$_CHK;
    if (vms_succeeded(status))
        status = pages_write_list(&store->pages, &list);
    if (vms_succeeded(status))
        status = sync_store(store);
    if (vms_succeeded(status))
        return copy_frames(store, list);

    /* This only gives the room back. If it fails, the next fold does. */
    io_resize(store->descriptor, store->size_before_frames);
    return status;
}

VmsStatus store_cut_tail(Store *store)
{
    assert(store->state == STATE_PLAIN);
    return io_resize(store->descriptor, pages_end(&store->pages));
}
