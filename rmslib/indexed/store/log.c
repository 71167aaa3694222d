#include "rmslib/indexed/store/log.h"

#include <assert.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "base/memory.h"
#include "rmslib/host/hash.h"

enum {
    LOG_VERSION = 1,
    LEAST_GROWTH = 16 << 10,
    MOST_GROWTH = 1 << 20,
    READ_AHEAD = 4 << 10,
};

typedef struct {
    char magic[4];
    uint32_t version, seed, flushed;
} LogHead;

/* The entry follows it, padded to a multiple of four bytes. A length of 0 ends the log. */
typedef struct {
    uint32_t length, check;
} EntryHead;

static const LogHead log_head = {{'M', '3', '2', 'L'}, LOG_VERSION};

static size_t stored_size(size_t length)
{
    return sizeof(EntryHead) + (length + 3) / 4 * 4;
}

static size_t least(uint64_t a, size_t b)
{
    return a < b ? (size_t)a : b;
}

static VmsStatus measure(Log *log)
{
    uint64_t size;
    VmsStatus status = io_size(log->descriptor, &size);
    if (vms_succeeded(status))
        log->allocated = size > log->start ? least(size - log->start, LOG_LONGEST) : 0;
    return status;
}

/* Makes the bytes before `end` visible; RMS$_EOF if the file is shorter. */
static VmsStatus reach(Log *log, size_t end)
{
    if (end <= log->visible)
        return RMS$_NORMAL;
    VmsStatus status = end <= log->allocated ? RMS$_NORMAL : measure(log);
    if (!vms_succeeded(status) || end > log->allocated)
        return vms_succeeded(status) ? RMS$_EOF : status;
    size_t goal = log->mapping.start ? log->allocated : least(end + READ_AHEAD, log->allocated);
    if (!log->mapping.start)
        status = io_read(log->descriptor, log->start + log->visible, log->bytes + log->visible,
                         goal - log->visible);
    if (vms_succeeded(status))
        log->visible = goal;
    return status;
}

/* Zeros are written, and not left as a hole, so that a full disk is met here and not by a store
 * into the mapping. */
static VmsStatus grow(Log *log, size_t end)
{
    VmsStatus status = measure(log);
    if (!vms_succeeded(status) || end <= log->allocated)
        return status;
    size_t goal = (end + least(end, MOST_GROWTH)) / LEAST_GROWTH * LEAST_GROWTH + LEAST_GROWTH;
    size_t size = least(goal, LOG_LONGEST) - log->allocated;
    char *zeros = memory_allocate(size);
    status = io_write(log->descriptor, log->start + log->allocated, zeros, size);
    free(zeros);
    if (vms_succeeded(status))
        log->allocated += size;
    return status;
}

VmsStatus log_create(Log *log)
{
    struct {
        LogHead head;
        EntryHead end;
    } empty = {log_head};
    empty.head.seed = log->seed;
    VmsStatus status = grow(log, sizeof empty);
    if (vms_succeeded(status))
        status = io_write(log->descriptor, log->start, &empty, sizeof empty);
    return vms_succeeded(status) ? log_open(log) : status;
}

VmsStatus log_open(Log *log)
{
    LogHead head;
    VmsStatus status = io_read(log->descriptor, log->start, &head, sizeof head);
    if (!vms_succeeded(status))
        return status == RMS$_CHK ? RMS$_EOF : status;
    if (memcmp(head.magic, log_head.magic, sizeof head.magic) != 0)
        return RMS$_EOF;
    if (head.version != LOG_VERSION)
        return RMS$_PLV;
    if (head.seed != log->seed)
        return RMS$_EOF;
    if (log->may_map)
        mapping_open(&log->mapping, log->descriptor, log->start, LOG_LONGEST, log->is_writable);
    log->bytes = log->mapping.start ?: memory_allocate(LOG_LONGEST);
    log->end = log->visible = sizeof head;
    log->check = log->seed;
    log->check_at = offsetof(LogHead, seed);
    log->flushed = head.flushed;
    return status;
}

static VmsStatus look_at_next(Log *log, EntryHead *head, Text *entry)
{
    VmsStatus status = reach(log, log->end + sizeof *head);
    if (!vms_succeeded(status))
        return status;
    memcpy(head, log->bytes + log->end, sizeof *head);
    if (!head->length || head->length > LOG_LONGEST_ENTRY)
        return RMS$_EOF;
    *entry = (Text){log->bytes + log->end + sizeof *head, head->length};
    status = reach(log, log->end + stored_size(head->length));
    return vms_succeeded(status) && head->check != (uint32_t)hash_bytes(log->check, *entry)
               ? RMS$_EOF
               : status;
}

static void pass_entry(Log *log, EntryHead head)
{
    log->check = head.check;
    log->check_at = log->end + offsetof(EntryHead, check);
    log->end += stored_size(head.length);
}

VmsStatus log_next(Log *log, Text *entry)
{
    EntryHead head;
    VmsStatus status = look_at_next(log, &head, entry);
    if (vms_succeeded(status))
        pass_entry(log, head);
    else if (!log->mapping.start)
        log->visible = log->end; /* another process may append before the next look */
    return status;
}

VmsStatus log_append(Log *log, Text *entry)
{
    size_t size = stored_size(entry->length), end = log->end + size;
    size_t terminated = end + sizeof(EntryHead);
    assert(log->is_writable && entry->length && entry->length <= LOG_LONGEST_ENTRY);
    assert(terminated <= LOG_LONGEST);
    VmsStatus status = terminated <= log->allocated ? RMS$_NORMAL : grow(log, terminated);
    if (!vms_succeeded(status))
        return status;

    /* Old bytes may lie here, so the end is marked anew. */
    EntryHead head = {(uint32_t)entry->length, (uint32_t)hash_bytes(log->check, *entry)};
    char *place = log->bytes + log->end;
    bytes_store64(log->bytes + end - sizeof(uint32_t), 0);
    memcpy(place + sizeof head, entry->start, entry->length);
    memcpy(place, &head, sizeof head);
    if (!log->mapping.start)
        status = io_write(log->descriptor, log->start + log->end, place, size + sizeof(uint32_t));
    if (!vms_succeeded(status))
        return status;
    entry->start = place + sizeof head;
    pass_entry(log, head);
    log->visible = log->mapping.start ? log->allocated : end;
    return status;
}

VmsStatus log_check_length(const Log *log)
{
    uint64_t size;
    VmsStatus status = io_size(log->descriptor, &size);
    return vms_succeeded(status) && size < log->start + log->end ? RMS$_CHK : status;
}

VmsStatus log_check_last(const Log *log)
{
    uint32_t stored = 0;
    VmsStatus status = RMS$_NORMAL;
    if (log->mapping.start)
        stored = bytes_load32(log->bytes + log->check_at);
    else
        status = io_read(log->descriptor, log->start + log->check_at, &stored, sizeof stored);
    return vms_succeeded(status) && stored != log->check ? RMS$_CHK : status;
}

VmsStatus log_note_flush(Log *log, size_t end)
{
    uint32_t flushed = (uint32_t)end;
    VmsStatus status = log_check_length(log);
    return vms_succeeded(status)
               ? io_write(log->descriptor, log->start + offsetof(LogHead, flushed), &flushed,
                          sizeof flushed)
               : status;
}

void log_close(Log *log)
{
    if (!log->mapping.start)
        free(log->bytes);
    mapping_close(&log->mapping);
    *log = (Log){0};
}
