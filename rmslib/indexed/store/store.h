/* An indexed file as the host sees it: the pages of its tables, and after them its log. Everything
 * is in the one inode and is reached through one descriptor, so names and links do not matter.
 * Nothing here knows of records. Sharers call it only inside sharing's gate. */
#pragma once

#include "rmslib/indexed/store/log.h"
#include "rmslib/indexed/store/pages.h"

/* Set the first two fields, zero the rest, and call store_open. */
typedef struct {
    int descriptor;
    bool is_writable;

    bool may_map;
    Header header; /* as it was last read or written */
    FileState state;
    bool is_stale;        /* a step has failed or ended, so all must be loaded again */
    bool has_failed_sync; /* since the last fold; the host may have given up on part of the log */
    Pages pages;
    uint64_t size_before_frames;
    Log log; /* open in STATE_LOGGING, unless it is missing */
} Store;

VmsStatus store_open(Store *store, size_t mapped_size);
void store_close(Store *store);

/* Reads the state, and leaves the log at its start. The mapping of the pages stays. */
VmsStatus store_load(Store *store);

/* Whether the header on disk is another than the one that was loaded. */
VmsStatus store_look_for_change(const Store *store, bool *has_changed);

/* True if neither the header nor the log can have changed. This makes no system call. */
static inline bool store_is_current(const Store *store)
{
    const char *mapped = store->pages.mapping.start;
    return !store->is_stale && mapped && memcmp(mapped, store->header.bytes, HEADER_SIZE) == 0 &&
           (!store->log.bytes || log_is_at_end(&store->log));
}

/* Whether memory that was mapped has been lost, since it was cut off or could not be read. */
static inline bool store_has_failed(const Store *store)
{
    return store->pages.mapping.has_failed || store->log.mapping.has_failed;
}

/* Whether the log, now read to its end, is known to lack entries or to be missing. */
bool store_lacks_log(const Store *store);

/* Brings the file to STATE_LOGGING. */
VmsStatus store_start_log(Store *store);

/* Between these two, pages may be written. The caller has barred foreign readers. If `status` is a
 * success the new pages replace the old ones and the log, all at once and for good. Otherwise they
 * are dropped. Either way the store is then stale. */
VmsStatus store_begin_pages(Store *store);
VmsStatus store_end_pages(Store *store, VmsStatus status);

/* May follow at once when store_end_pages has succeeded. A writer that goes on does better to keep
 * the tail, since writing over it costs less than growing the file again. */
VmsStatus store_cut_tail(Store *store);
