/* $CREATE. A new file is made whole under a hidden name, as a draft, and only then gets its own. So
 * no opener meets it half made, and a failure or a kill takes no name from an older file. */
#include <fcntl.h>

#include "rmslib/host/paths.h"
#include "rmslib/locking/folder_lock.h"
#include "rmslib/services/companions.h"
#include "rmslib/services/history.h"
#include "rmslib/services/open.h"
#include "rmslib/services/protection.h"

static void note_given_history(RmsFile *file, const RmsHistory *history)
{
    file->has_given_revision = history->revised || history->revision;
    file->has_given_protection = history->has_protection;
    file->has_given_history = file->has_given_revision || history->has_protection ||
                              history->created || history->expires || history->backed_up ||
                              history->owner;
}

/* The draft is synced before it is named, or a loss of power could leave a partial file at the
 * name. */
static VmsStatus fill_draft(RmsFile *file, const RmsAttributes *attributes, const char *previous)
{
    file->is_new = true;
    file->disk.has_unsynced_name = false;
    VmsStatus status = open_adopt(file, attributes);
    if (vms_succeeded(status))
        status = protection_begin(file, previous);
    note_given_history(file, &file->attributes.history);
    if (vms_succeeded(status))
        status = history_complete(file);
    if (vms_succeeded(status))
        status = file->organization->create(file);
    if (vms_succeeded(status))
        status = file->organization->open(file);
    return vms_succeeded(status) && attributes->organization != FAB$C_SEQ ? disk_sync(&file->disk)
                                                                          : status;
}

static VmsStatus name_draft(RmsFile *file, const char *draft, const char *path,
                            const RmsPlacement *placement)
{
    /* In a folder without locks, another creator of the same name may have taken the draft away. */
    VmsStatus status = disk_check_at(&file->disk, draft);
    if (vms_succeeded(status) && placement->make_room)
        status = placement->make_room(placement->context, draft);
    if (vms_succeeded(status))
        status = companions_publish(draft, path, placement->replaces);
    if (!vms_succeeded(status))
        return status;
    char *named = path_beside(file->disk.path, "%s", path_name(path));
    free(file->disk.path);
    file->disk.path = named;
    file->disk.has_unsynced_name = true;
    return status;
}

static VmsStatus create_placed(const char *path, const RmsAttributes *attributes,
                               RmsOpening opening, RmsPlacement placement, RmsFile **result)
{
    if (attributes->history.has_protection)
        placement.previous = NULL;
    opening.access |= FAB$M_PUT;
    opening.placement = &placement;
    char *draft = path_draft(path);
    RmsFile *file;
    VmsStatus status = companions_discard(draft); /* of a creator that was killed */
    if (vms_succeeded(status)) {
        status = open_begin(draft, &opening, O_CREAT | O_EXCL, &file);
        if (vms_succeeded(status))
            status = fill_draft(file, attributes, placement.previous);
        if (vms_succeeded(status))
            status = name_draft(file, draft, path, &placement);
        status = open_finish(file, status, result);
    }
    if (!vms_succeeded(status))
        companions_discard(draft);
    free(draft);
    return status;
}

VmsStatus rms_create(const char *path, const RmsAttributes *attributes, const RmsOpening *opening,
                     RmsFile **result)
{
    *result = NULL;
    if (opening->placement)
        return create_placed(path, attributes, *opening, *opening->placement, result);
    FolderLock lock;
    char *folder = path_folder(path);
    VmsStatus status = folder_lock_to_change(&lock, folder, NULL);
    if (vms_succeeded(status))
        status = path_check_free(path);
    if (vms_succeeded(status))
        status = create_placed(path, attributes, *opening, (RmsPlacement){0}, result);
    folder_lock_end(&lock);
    free(folder);
    return status;
}
