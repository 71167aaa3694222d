/* The record services, as far as they are alike for all organizations: who may do what, the current
 * and next record, and locking. */
#include <unistd.h>

#include "rmslib/engine/engine.h"

enum {
    FIRST_PAUSE = 50, /* microseconds */
    LONGEST_PAUSE = 20000,
};

static RmsAddress record_address(const RmsFile *file, uint64_t id)
{
    if (file->attributes.organization == FAB$C_SEQ)
        return (RmsAddress){(uint32_t)(id / RMS_BLOCK_SIZE + 1), id % RMS_BLOCK_SIZE};
    return (RmsAddress){(uint32_t)id, (uint16_t)(id >> 32)};
}

size_t rms_key_bytes(const RmsStream *stream, const RmsRequest *request, bool is_put)
{
    const RmsAttributes *attributes = &stream->file->attributes;
    bool is_keyed = request->mode == RAB$C_KEY;
    if (attributes->organization != FAB$C_IDX) {
        bool has_numbers = attributes->organization == FAB$C_REL || attributes->format == FAB$C_FIX;
        return is_keyed && has_numbers ? RECORD_NUMBER_SIZE : 0;
    }
    bool is_limited = request->mode == RAB$C_SEQ && (request->options & RAB$M_LIM);
    const RecordPlace *place = stream->was_found ? &stream->current : &stream->next.place;
    size_t number = is_keyed ? request->key_number : place->key_number;
    if (is_put || !(is_keyed || is_limited) || number >= attributes->key_count)
        return 0;
    const RmsKey *key = &attributes->keys[number];
    return request->key_size || key_is_text(key) ? request->key_size : rms_key_size(key);
}

size_t rms_control_bytes(const RmsStream *stream)
{
    return stream->file->attributes.control_size;
}

static VmsStatus check_access(const RmsStream *stream, unsigned access)
{
    if (!stream->allows_records)
        return RMS$_IOP;
    RmsFile *file = stream->file;
    if (!(file->sharing.access & access))
        return RMS$_FAC;
    return file->doubt.problem[0] ? file_heed_doubt(file, access != FAB$M_GET) : RMS$_NORMAL;
}

static VmsStatus check_mode(const RmsStream *stream, const RmsRequest *request, unsigned access)
{
    VmsStatus status = check_access(stream, access);
    if (!vms_succeeded(status) || request->mode == RAB$C_SEQ)
        return status;
    if (request->mode > RAB$C_RFA)
        return RMS$_RAC;
    return file_is_sequential_only(stream->file) ? RMS$_SQO : RMS$_NORMAL;
}

static VmsStatus check_size(const RmsAttributes *attributes, size_t size)
{
    bool fits = attributes->format == FAB$C_FIX ? size == attributes->record_size
                                                : size <= attributes_longest_record(attributes);
    return fits ? RMS$_NORMAL : RMS$_RSZ;
}

static uint32_t cell_number(const RmsFile *file, uint64_t id)
{
    return file->attributes.organization == FAB$C_REL ? (uint32_t)id : 0;
}

static void describe(const RmsFile *file, uint64_t id, RmsRecord *record)
{
    record->address = record_address(file, id);
    record->number = cell_number(file, id);
}

/* Waiting for locks */

typedef struct {
    unsigned pause; /* the last; 0 until the first */
    int64_t deadline;
} Wait;

static int64_t microseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000000) + now.tv_nsec / 1000;
}

/* After RMS$_RLK: success if it is worth trying again. Nothing tells of a lock's release, since its
 * owner may simply die, so a waiter looks again at growing intervals. */
static VmsStatus wait_a_little(const RmsRequest *request, Wait *wait)
{
    if (!(request->options & RAB$M_WAT))
        return RMS$_RLK;
    if (!wait->pause)
        wait->deadline = microseconds_now() + request->timeout * INT64_C(1000000);
    if ((request->options & RAB$M_TMO) && microseconds_now() >= wait->deadline)
        return RMS$_TMO;
    wait->pause = !wait->pause ? FIRST_PAUSE : wait->pause * 3 / 2;
    if (wait->pause > LONGEST_PAUSE)
        wait->pause = LONGEST_PAUSE;
    if (request->pause)
        return request->pause(request->context, wait->pause);
    usleep(wait->pause);
    return RMS$_NORMAL;
}

/* Reading */

static void copy_place(RecordPlace *to, const RecordPlace *from)
{
    to->id = from->id;
    to->end = from->end;
    to->key_number = from->key_number;
    key_entry_set(&to->entry, key_entry_text(&from->entry));
}

static VmsStatus search(RmsStream *stream, const RmsRequest *request, bool is_get, Found *found)
{
    const Organization *organization = stream->file->organization;
    if (request->mode != RAB$C_SEQ)
        return organization->locate(stream, request, found);
    if (is_get && stream->was_found)
        return organization->scan(stream, &stream->current, false, found);
    return organization->scan(stream, &stream->next.place, stream->next.is_past, found);
}

/* With SHR=NQL, a read that sets both NLK and RRL does not check for record locks. */
static VmsStatus lock(RmsStream *stream, const RmsRequest *request, uint64_t id, bool regardless)
{
    const RmsFile *file = stream->file;
    if (file->sharing.skips_queries && (request->options & RAB$M_NLK) &&
        (request->options & RAB$M_RRL))
        return RMS$_NORMAL;
    bool may_write = file->sharing.writes;
    VmsStatus status = locks_take(&stream->locks, id, request, may_write);
    if (status != RMS$_RLK || !regardless)
        return status;
    return file->attributes.organization == FAB$C_SEQ ? RMS$_NORMAL : RMS$_OK_RRL;
}

/* In an indexed file, VMS keeps the automatic lock when the same record is read again, and returns
 * RMS$_OK_ALK. */
static bool is_locked_anew(const RmsStream *stream, uint64_t id, uint64_t unlocked)
{
    return id == unlocked && stream->file->attributes.organization == FAB$C_IDX &&
           locks_include(&stream->locks, id);
}

static VmsStatus search_and_lock(RmsStream *stream, const RmsRequest *request, bool is_get,
                                 bool regardless, Found *found)
{
    RmsFile *file = stream->file;
    found->place.key_number = 0;
    found->place.entry.length = 0;
    found->data = found->control = TEXT("");
    found->is_absent = false;

    uint64_t unlocked = locks_drop_automatic(&stream->locks);
    VmsStatus status = search(stream, request, is_get, found);
    if (status == RMS$_NORMAL && (request->options & (RAB$M_LIM | RAB$M_CDK)) &&
        file->organization->qualify)
        status = file->organization->qualify(stream, request, found);
    if (vms_succeeded(status) && file->sharing.locks_records) {
        VmsStatus locked = lock(stream, request, found->place.id, regardless);
        if (locked == RMS$_NORMAL && is_locked_anew(stream, found->place.id, unlocked))
            locked = RMS$_OK_ALK;
        status = status == RMS$_NORMAL ? locked : status_first(status, locked);
    }
    return status;
}

/* A read that neither takes nor drops a lock changes nothing, so it can be tried outside the gate,
 * and made again inside if the file has changed meanwhile. */
static bool may_skip_gate(const RmsStream *stream, const RmsRequest *request)
{
    const RmsFile *file = stream->file;
    bool takes_lock =
        !(request->options & RAB$M_NLK) && (file->sharing.writes || (request->options & RAB$M_REA));
    return file->sharing.is_shared && !takes_lock && !stream->locks.held.count &&
           file->organization->is_unchanged && file->organization->is_unchanged(file);
}

static VmsStatus attempt(RmsStream *stream, const RmsRequest *request, bool is_get, bool regardless,
                         Found *found)
{
    RmsFile *file = stream->file;
    if (may_skip_gate(stream, request)) {
        VmsStatus status = search_and_lock(stream, request, is_get, regardless, found);
        if (file->organization->is_unchanged(file))
            return status;
    }
    VmsStatus status = file_enter(file);
    if (vms_succeeded(status))
        status = search_and_lock(stream, request, is_get, regardless, found);
    return file_leave(file, status);
}

/* With both WAT and RRL, the record is read regardless only when the time is up. */
static VmsStatus reach(RmsStream *stream, const RmsRequest *request, bool is_get, Found *found)
{
    bool may_ignore = request->options & RAB$M_RRL;
    bool regardless = may_ignore && !(request->options & RAB$M_WAT);
    Wait wait = {0};
    VmsStatus status;
    while ((status = attempt(stream, request, is_get, regardless, found)) == RMS$_RLK) {
        status = wait_a_little(request, &wait);
        regardless = status == RMS$_TMO && may_ignore;
        if (!vms_succeeded(status) && !regardless)
            return status;
    }
    return status == RMS$_NORMAL && wait.pause && !regardless ? RMS$_OK_WAT : status;
}

static VmsStatus retrieve(RmsStream *stream, const RmsRequest *request, bool is_get,
                          RmsRecord *record)
{
    Found found;
    found.place.id = 0;
    *record = (RmsRecord){0};
    stream->buffer_size = request->buffer_size;
    VmsStatus status = check_mode(stream, request, FAB$M_GET);
    if (vms_succeeded(status))
        status = reach(stream, request, is_get, &found);
    stream->has_current = vms_succeeded(status);
    stream->was_found = stream->has_current && !is_get;
    if (!stream->has_current) {
        locks_drop_automatic(&stream->locks);
        stream->is_appending |= status == RMS$_EOF && request->mode == RAB$C_SEQ;
        if (status != RMS$_EOF && request->mode == RAB$C_SEQ)
            record->number = cell_number(stream->file, found.place.id);
        return status;
    }

    copy_place(&stream->current, &found.place);
    stream->is_current_absent = found.is_absent;
    if (is_get || request->mode == RAB$C_SEQ) {
        copy_place(&stream->next.place, &found.place);
        stream->next.is_past = true;
        stream->is_appending = false;
        stream->last_put.length = 0;
    }
    record->data = found.data;
    record->control = found.control;
    describe(stream->file, found.place.id, record);
    return status;
}

VmsStatus rms_get(RmsStream *stream, const RmsRequest *request, RmsRecord *record)
{
    return retrieve(stream, request, true, record);
}

VmsStatus rms_find(RmsStream *stream, const RmsRequest *request, RmsRecord *record)
{
    return retrieve(stream, request, false, record);
}

/* Writing */

static VmsStatus end_change(RmsStream *stream, VmsStatus status, uint64_t id, RmsRecord *record)
{
    stream->has_current = stream->was_found = false;
    locks_drop_automatic(&stream->locks);
    *record = (RmsRecord){.number = cell_number(stream->file, id)};
    if (vms_succeeded(status))
        describe(stream->file, id, record);
    return status;
}

static VmsStatus attempt_put(RmsStream *stream, const RmsRequest *request, uint64_t *id)
{
    RmsFile *file = stream->file;
    VmsStatus status = file_enter(file);
    locks_drop_automatic(&stream->locks);
    if (vms_succeeded(status))
        status = file->organization->put(stream, request, id);
    if (vms_succeeded(status) && (request->options & RAB$M_ULK))
        status = status_first(status, lock(stream, request, *id, true));
    return file_leave(file, status);
}

VmsStatus rms_put(RmsStream *stream, const RmsRequest *request, RmsRecord *record)
{
    uint64_t id = 0;
    Wait wait = {0};
    VmsStatus status = check_mode(stream, request, FAB$M_PUT);
    if (vms_succeeded(status))
        status = check_size(&stream->file->attributes, request->data.length);
    while (vms_succeeded(status) && (status = attempt_put(stream, request, &id)) == RMS$_RLK)
        status = wait_a_little(request, &wait);
    return end_change(stream, status, id, record);
}

static VmsStatus check_current(const RmsStream *stream, unsigned access)
{
    VmsStatus status = check_access(stream, access);
    if (!vms_succeeded(status))
        return status;
    if (!stream->has_current)
        return RMS$_CUR;
    return locks_allow_change(&stream->locks, stream->current.id) ? RMS$_NORMAL : RMS$_RNL;
}

VmsStatus rms_update(RmsStream *stream, const RmsRequest *request, RmsRecord *record)
{
    RmsFile *file = stream->file;
    VmsStatus status = check_current(stream, FAB$M_UPD);
    if (vms_succeeded(status))
        status = check_size(&file->attributes, request->data.length);
    if (vms_succeeded(status)) {
        status = file_enter(file);
        status = file_leave(
            file, vms_succeeded(status) ? file->organization->update(stream, request) : status);
    }
    return end_change(stream, status, stream->current.id, record);
}

static VmsStatus discard(RmsStream *stream, unsigned access, VmsStatus (*operation)(RmsStream *))
{
    VmsStatus status = operation ? check_current(stream, access) : RMS$_IOP;
    if (!vms_succeeded(status))
        return status;
    status = file_enter(stream->file);
    return file_leave(stream->file, vms_succeeded(status) ? operation(stream) : status);
}

VmsStatus rms_delete(RmsStream *stream, RmsRecord *record)
{
    const RmsFile *file = stream->file;
    VmsStatus status = discard(stream, FAB$M_DEL, file->organization->remove);
    uint64_t id = file->attributes.organization == FAB$C_IDX ? 0 : stream->current.id;
    return end_change(stream, status, id, record);
}

VmsStatus rms_truncate(RmsStream *stream)
{
    VmsStatus status = check_access(stream, FAB$M_TRN);
    if (vms_succeeded(status))
        status = discard(stream, FAB$M_TRN, stream->file->organization->truncate);
    return end_change(stream, status, 0, &(RmsRecord){0});
}
