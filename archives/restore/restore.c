/* A member is spooled whole, and so checked, before it gets a name. Text becomes Linux text, which
 * needs no side file; any other file keeps VMS's bytes, and a side file has its attributes. */
#include "archives/restore/restore.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

#include "archives/restore/lines.h"
#include "rmslib/convert/copy.h"
#include "rmslib/rules.h"

/* Most files are closed soon after they are made, and then one date stands for both. */
#define SAME_DATE (60 * VMS_TICKS_PER_SECOND)

#define KNOWN_RECORD_ATTRIBUTES (FAB$M_FTN | FAB$M_CR | FAB$M_PRN | FAB$M_BLK | FAB$M_MSB)

static bool fail(Restoration *restoration, const Member *member, const char *reason)
{
    member_report(&restoration->receiver, SEVERITY_ERROR, "%.*s is not unpacked: %s",
                  TEXT_ARGS(member->name), reason);
    return false;
}

static bool has_room(Restoration *restoration, const Member *member, uint64_t size)
{
    if (size <= restoration->most_bytes - restoration->bytes)
        return true;
    member_report(&restoration->receiver, SEVERITY_ERROR,
                  "%.*s would make the unpacked files larger than %llu bytes, so unpacking stops; "
                  "--max-size raises the limit",
                  TEXT_ARGS(member->name), (unsigned long long)restoration->most_bytes);
    restoration->receiver.has_stopped = true;
    return false;
}

static bool begin_member(Receiver *receiver, const Member *member)
{
    Restoration *restoration = (Restoration *)receiver;
    if (member->refusal)
        return fail(restoration, member, member->refusal);
    if (member->size != MEMBER_UNKNOWN_SIZE && !has_room(restoration, member, member->size))
        return false;
    const char *fault = places_find(&restoration->places, member, &restoration->path);
    if (fault)
        return fail(restoration, member, fault);
    restoration->member = *member;
    spool_begin(&restoration->data, restoration->places.folder.data, member->mode);
    return !member->is_folder;
}

static void write_member(Receiver *receiver, uint64_t offset, Text bytes)
{
    Restoration *restoration = (Restoration *)receiver;
    if (!has_room(restoration, &restoration->member, offset + bytes.length))
        return;
    spool_skip_to(&restoration->data, offset);
    spool_append(&restoration->data, bytes);
}

/* Leaves attributes that RMS accepts. An indexed file has its keys in its prologue. */
static void settle_attributes(Restoration *restoration)
{
    Member *member = &restoration->member;
    RmsAttributes *attributes = &member->attributes;
    attributes->record_attributes &= KNOWN_RECORD_ATTRIBUTES;
    if (attributes->format == FAB$C_FIX && !attributes->record_size)
        attributes->record_size = member->longest_record;
    if (attributes->organization == FAB$C_REL)
        attributes->last_number = (uint32_t)member_number(
            spool_view(&restoration->data, 0, RMS_BLOCK_SIZE), PLG$L_MRN, sizeof(uint32_t));
    if (attributes->last_number == INT32_MAX)
        attributes->last_number = 0;
    attributes_complete(attributes);
    VmsStatus status = rms_attributes_check(attributes, &(uint32_t){0});
    if (vms_succeeded(status) || status == RMS$_NPK)
        return;
    member_report(
        &restoration->receiver, SEVERITY_WARNING,
        "%.*s has attributes that RMS does not accept, so its bytes are kept without them",
        TEXT_ARGS(member->name));
    member->has_attributes = false;
}

static struct timespec modification_time(const Member *member)
{
    const RmsHistory *history = &member->attributes.history;
    VmsTime time = history->revised > 0 ? history->revised : history->created;
    return time > 0 ? vms_time_to_host(time) : (struct timespec){0};
}

static bool needs_side_file(const RmsAttributes *attributes)
{
    const RmsHistory *history = &attributes->history;
    return attributes->format != FAB$C_STMLF || attributes->record_attributes != FAB$M_CR ||
           (history->created > 0 && history->revised > 0 &&
            llabs(history->created - history->revised) > SAME_DATE);
}

static const char *words_for(VmsStatus status)
{
    const VmsMessage *message = vms_message_find(status);
    return vms_succeeded(status) ? NULL : message ? message->text : "RMS has failed";
}

static const char *keep(Restoration *restoration, Spool *spool)
{
    const Member *member = &restoration->member;
    const char *path = buffer_string(&restoration->path);
    int error = restoration->data.error ?: spool_keep(spool, path, modification_time(member));
    if (error || !member->has_attributes || !needs_side_file(&member->attributes))
        return error ? strerror(error) : NULL;
    const char *fault = words_for(rms_label(path, &member->attributes));
    if (fault)
        rms_erase(path);
    return fault;
}

static VmsStatus put_records(RmsFile *file, RecordWalk walk)
{
    Copy copy;
    VmsStatus status = copy_begin(&copy, file, (CopyOptions){0});
    for (Text record; vms_succeeded(status) && lines_next_record(&walk, &record);)
        status = copy_put(
            &copy, &(RmsRecord){text_slice(record, walk.attributes->control_size, SIZE_MAX)});
    copy_end(&copy);
    return status;
}

/* RMS lists in the side file those records that hold a line feed or end in a return. */
static const char *keep_through_rms(Restoration *restoration, const RmsAttributes *as_text)
{
    const Member *member = &restoration->member;
    const char *path = buffer_string(&restoration->path);
    RmsFile *file;
    mode_t mask = umask(0);
    umask(mask | (~member->mode & ACCESSPERMS));
    VmsStatus status = rms_create(path, as_text, &COPY_CREATION, &file);
    if (vms_succeeded(status)) {
        status = put_records(file, (RecordWalk){&restoration->data, &member->attributes});
        VmsStatus closed = rms_close(file);
        status = !vms_succeeded(status) ? status : restoration->data.error ? RMS$_RER : closed;
        if (!vms_succeeded(status))
            rms_erase(path);
    }
    umask(mask);
    struct timespec times[] = {{.tv_nsec = UTIME_OMIT}, modification_time(member)};
    if (vms_succeeded(status) && times[1].tv_sec)
        utimensat(AT_FDCWD, path, times, AT_SYMLINK_NOFOLLOW);
    return words_for(status);
}

/* Returns NULL, or why there is no file. */
static const char *finish_file(Restoration *restoration, bool is_damaged)
{
    Member *member = &restoration->member;
    if (member->has_attributes)
        settle_attributes(restoration);
    spool_begin(&restoration->lines, restoration->places.folder.data, member->mode);
    LinesOutcome outcome = member->has_attributes ? lines_write(&restoration->data, member,
                                                                is_damaged, &restoration->lines)
                                                  : LINES_NOT_NEEDED;
    if (outcome == LINES_BROKEN)
        member_report(&restoration->receiver, SEVERITY_WARNING,
                      "%.*s is not made of the records that its attributes give, so its bytes are "
                      "kept as they are",
                      TEXT_ARGS(member->name));
    if (outcome == LINES_BROKEN || outcome == LINES_NOT_NEEDED)
        return keep(restoration, &restoration->data);
    RmsAttributes as_text = {FAB$C_SEQ, FAB$C_STMLF,
                             member->attributes.record_attributes & FAB$M_FTN ?: FAB$M_CR,
                             .history = member->attributes.history};
    if (outcome == LINES_IRREGULAR) {
        as_text.format = FAB$C_VAR;
        return keep_through_rms(restoration, &as_text);
    }
    member->attributes = as_text;
    attributes_complete(&member->attributes);
    return keep(restoration, &restoration->lines);
}

static void end_member(Receiver *receiver, const char *damage)
{
    Restoration *restoration = (Restoration *)receiver;
    const Member *member = &restoration->member;
    if (receiver->has_stopped)
        return;
    if (damage)
        buffer_format(&restoration->path, ".damaged");
    const char *fault =
        damage && !restoration->data.size ? damage : finish_file(restoration, damage);
    restoration->bytes += restoration->data.size;
    if (fault)
        fail(restoration, member, fault);
    else if (damage)
        member_report(receiver, SEVERITY_ERROR, "%.*s is damaged: %s; what is left of it is in %s",
                      TEXT_ARGS(member->name), damage, buffer_string(&restoration->path));
    restoration->files += !fault && !damage;
}

void restore_begin(Restoration *restoration)
{
    restoration->receiver.begin = begin_member;
    restoration->receiver.write = write_member;
    restoration->receiver.end = end_member;
}

void restore_end(Restoration *restoration)
{
    places_mark_newest(&restoration->places, &restoration->receiver);
    spool_free(&restoration->data);
    spool_free(&restoration->lines);
    places_free(&restoration->places);
    buffer_free(&restoration->path);
}
