#include "rmslib/flat/restate.h"

#include "rmslib/flat/recall.h"
#include "rmslib/flat/seal.h"
#include "rmslib/side/carried.h"
#include "rmslib/side/journal.h"

VmsStatus restate_recall(RmsFile *file, RmsAttributes *attributes)
{
    Recorded recorded;
    VmsStatus status = recall_recorded(file, &recorded);
    side_close(&recorded.side);
    file->was_abandoned = false;
    *attributes = recorded.attributes;
    return vms_succeeded(status) && recorded.match == MATCH_NONE ? RMS$_IFA : status;
}

/* A list of irregular records keeps those whose bytes are still there. */
static VmsStatus keep_irregulars(RmsFile *file, Recorded *old)
{
    if (old->attributes.format != file->attributes.format ||
        !attributes_are_stream(&old->attributes))
        return RMS$_NORMAL;
    VmsStatus status = side_read_log(&old->side);
    if (status == RMS$_IFA)
        status = RMS$_NORMAL;
    for (size_t i = 0; i < old->side.irregulars.count && vms_succeeded(status); i++) {
        Irregular entry = old->side.irregulars.items[i];
        Text stored;
        status = disk_view_part(&file->disk, entry.offset, entry.span, &stored);
        bool is_there = old->match == MATCH_OPEN || (!entry.stamp && old->match > MATCH_CHANGED) ||
                        entry.stamp == irregulars_stamp(stored);
        entry.stamp = irregulars_stamp(stored);
        if (is_there && stored.length == entry.span)
            irregulars_apply(&file->side.irregulars, entry);
    }
    return status;
}

/* Attributes that the user has not stated keep their recorded values. */
static void keep_unstated(RmsAttributes *attributes, const RmsAttributes *old)
{
    RmsHistory stated = attributes->history;
    attributes->history = old->history;
    if (stated.has_protection) {
        attributes->history.has_protection = true;
        attributes->history.protection = stated.protection;
    }
    attributes->allocation = attributes->allocation ?: old->allocation;
    attributes->extension = attributes->extension ?: old->extension;
    attributes->global_buffers = attributes->global_buffers ?: old->global_buffers;
    attributes->contiguity = attributes->contiguity ?: old->contiguity;
}

static VmsStatus read_every_record(RmsFile *file)
{
    RmsStream stream = {file};
    Found found = {.place.end = file->attributes.organization == FAB$C_REL};
    VmsStatus status = RMS$_NORMAL;
    while (vms_succeeded(status))
        status = file->organization->scan(&stream, &(RecordPlace){found.place.end}, false, &found);
    return status == RMS$_EOF ? RMS$_NORMAL : status;
}

static VmsStatus record_anew(RmsFile *file)
{
    SideFile *side = &file->side;
    side->header = (SideHeader){.state = SIDE_CLOSED, .padding = file->padding};
    file->disk.is_unsynced = true;
    VmsStatus status = disk_refresh(&file->disk);
    if (vms_succeeded(status))
        status = disk_sync(&file->disk);
    if (vms_succeeded(status))
        status = seal_take(&file->disk, &file->attributes, &side->header.seal);
    if (vms_succeeded(status))
        status = side_make(side, &file->disk, &file->attributes);
    if (vms_succeeded(status))
        carried_save(side, &file->disk, &file->attributes);
    return status;
}

VmsStatus restate_file(RmsFile *file)
{
    VmsStatus status = read_every_record(file);
    if (vms_succeeded(status))
        status = disk_refresh(&file->disk);
    if (!vms_succeeded(status))
        return status;
    RmsAttributes stated = file->attributes;
    Recorded old;
    status = recall_recorded(file, &old);
    file->attributes = stated;
    if (vms_succeeded(status) && old.match == MATCH_OPEN)
        status = journal_replay(&old.side, &old.attributes, &file->disk);
    if (vms_succeeded(status) && old.match != MATCH_NONE) {
        keep_unstated(&file->attributes, &old.attributes);
        status = keep_irregulars(file, &old);
    }
    side_close(&old.side);
    return vms_succeeded(status) ? record_anew(file) : status;
}
