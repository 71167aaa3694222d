#include "rmslib/services/history.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "rmslib/services/protection.h"

static VmsTime time_of(struct statx_timestamp stamp)
{
    return vms_time_from_host((struct timespec){stamp.tv_sec, stamp.tv_nsec});
}

VmsStatus history_complete(RmsFile *file)
{
    RmsHistory *history = &file->attributes.history;
    struct statx facts;
    if (statx(file->disk.descriptor, "", AT_EMPTY_PATH, STATX_BASIC_STATS | STATX_BTIME, &facts) !=
        0)
        return RMS$_ATR;
    VmsTime changed = time_of(facts.stx_mtime);
    VmsTime born = facts.stx_mask & STATX_BTIME ? time_of(facts.stx_btime) : changed;
    if (!history->created)
        history->created = born < changed ? born : changed;
    if (!history->revised)
        history->revised = changed;
    if (!history->revision)
        history->revision = 1;
    if (!history->has_protection)
        history->protection = protection_of_mode(facts.stx_mode);
    if (!history->owner)
        history->owner = facts.stx_gid << 16 | (facts.stx_uid & UINT16_MAX);
    return RMS$_NORMAL;
}

void history_revise(RmsFile *file)
{
    RmsHistory *history = &file->attributes.history;
    if (!file->has_given_revision) {
        history->revised = vms_time_now();
        history->revision += !file->is_new;
    }
}

VmsStatus rms_set_history(RmsFile *file, const RmsHistory *history)
{
    if (!file->sharing.writes)
        return RMS$_FAC;
    RmsHistory *old = &file->attributes.history;
    file->has_given_revision = history->revised != 0;
    file->has_given_protection |= history->has_protection && history->protection != old->protection;
    file->has_given_history |= file->has_given_revision || file->has_given_protection ||
                               history->created != old->created ||
                               history->expires != old->expires ||
                               history->backed_up != old->backed_up || history->owner != old->owner;
    uint16_t revision = history->revised ? history->revision : old->revision;
    *old = *history;
    old->revision = revision;
    return history_complete(file);
}
