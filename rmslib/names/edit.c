#include "rmslib/names/edit.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "rmslib/host/disk.h"
#include "rmslib/host/paths.h"
#include "rmslib/names/file_id.h"
#include "rmslib/names/host.h"
#include "rmslib/services/companions.h"
#include "vax/vms.h"

VmsStatus edit_lock(Names *names, FolderLock *lock, const char *folder, const char *other)
{
    VmsStatus status = folder_lock_to_change(lock, folder, other);
    names->holds_folder_lock = vms_succeeded(status);
    return status;
}

void edit_unlock(Names *names, FolderLock *lock)
{
    folder_lock_end(lock);
    names->holds_folder_lock = false;
}

VmsStatus edit_begin(Names *names, const char *folder, Text stem, Edit *edit)
{
    *edit = (Edit){names, memory_copy_string(folder), folder_versions_like(names, folder, stem)};
    if (edit->before.entries.count && edit->before.entries.items[0].is_plain)
        edit->plain_version = edit->before.entries.items[0].host.version;
    return host_outcome(names, RMS$_NORMAL);
}

VmsStatus edit_begin_of(Names *names, const FoundFile *file, Edit *edit)
{
    char *folder = path_folder(file->path);
    VmsStatus status =
        edit_begin(names, folder, host_name_split(text_of(path_name(file->path))).stem, edit);
    free(folder);
    return status;
}

unsigned edit_version_of(const FileName *name)
{
    long number = strtol(name->syntax.parts[PART_VERSION].start + 1, NULL, 10);
    return number > 0 ? (unsigned)number : 0;
}

unsigned edit_highest_version(const Edit *edit)
{
    return edit->before.entries.count ? edit->before.entries.items[0].host.version : 0;
}

char *edit_version_path(const Edit *edit, unsigned version)
{
    return version ? memory_format("%s/%s;%u", edit->folder, edit->before.stem, version)
                   : host_join(edit->folder, edit->before.stem);
}

VmsStatus edit_present_path(const Edit *edit, const FoundFile *file, char **path)
{
    const Entry *entry = folder_version(&edit->before, edit_version_of(&file->name));
    *path = entry ? host_join(edit->folder, entry->file) : NULL;
    if (*path && file_ids_equal(file_id_of(edit->names, *path), file->id))
        return host_outcome(edit->names, RMS$_NORMAL);
    return host_outcome(edit->names, RMS$_FNF);
}

static VmsStatus move_version(const Edit *edit, unsigned from, unsigned to)
{
    char *old = edit_version_path(edit, from), *new = edit_version_path(edit, to);
    VmsStatus status = companions_move(old, new);
    free(old);
    free(new);
    return status;
}

/* Marks */

/* Creates or removes the `.newest` file for a version. A loss of power must not reorder this with
 * the renames around it, so the folder is synced before and after. */
static VmsStatus set_mark(const Edit *edit, unsigned version, bool is_wanted)
{
    char *path =
        memory_format("%s/.%s;%u" FOLDER_MARK_ENDING, edit->folder, edit->before.stem, version);
    VmsStatus status = path_sync_folder(path);
    if (vms_succeeded(status) && is_wanted) {
        int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
        status = descriptor >= 0 ? RMS$_NORMAL : disk_status(errno, RMS$_ENT);
        if (descriptor >= 0)
            close(descriptor);
    } else if (vms_succeeded(status)) {
        status = path_remove(path);
    }
    if (vms_succeeded(status) || status == RMS$_FEX || status == RMS$_FNF)
        status = path_sync_folder(path);
    free(path);
    return status;
}

static bool is_own_mark(const Edit *edit, const HostName *mark)
{
    return text_equal(mark->stem, text_of(edit->before.stem));
}

/* Leaves the one mark for this version; with 0, none. */
static VmsStatus keep_mark(const Edit *edit, const Folder *now, unsigned version)
{
    bool is_there = !version;
    ARRAY_FOR_EACH (mark, &now->marks)
        is_there |= mark->version == version && is_own_mark(edit, mark);
    VmsStatus status = is_there ? RMS$_NORMAL : set_mark(edit, version, true);
    ARRAY_FOR_EACH (mark, &now->marks)
        if (vms_succeeded(status) && mark->version != version && is_own_mark(edit, mark))
            status = set_mark(edit, mark->version, false);
    return status;
}

VmsStatus edit_vacate(Edit *edit, unsigned version, bool may_lose_older)
{
    VmsStatus status =
        edit->plain_version ? move_version(edit, 0, edit->plain_version) : RMS$_NORMAL;
    bool is_implied = version == edit_highest_version(edit) + 1 && !may_lose_older;
    return vms_succeeded(status) ? keep_mark(edit, &edit->before, is_implied ? 0 : version)
                                 : status;
}

VmsStatus edit_prepare_loss(const Edit *edit, unsigned version)
{
    return edit->plain_version == version + 1 ? keep_mark(edit, &edit->before, edit->plain_version)
                                              : RMS$_NORMAL;
}

static VmsStatus settle(const Edit *edit)
{
    Folder now = folder_versions_like(edit->names, edit->folder, text_of(edit->before.stem));
    const Entry *entries = now.entries.items;
    size_t count = strcmp(now.stem, edit->before.stem) == 0 ? now.entries.count : 0;
    bool is_vacant = count && !entries[0].is_plain;
    unsigned newest = count && (!is_vacant || edit->plain_version) ? entries[0].host.version : 0;
    unsigned implied = count > 1 ? entries[1].host.version + 1 : 1;
    VmsStatus status = host_outcome(edit->names, now.error ? RMS$_FND : RMS$_NORMAL);
    if (vms_succeeded(status))
        status = keep_mark(edit, &now, newest == implied ? 0 : newest);
    if (vms_succeeded(status) && is_vacant && newest)
        status = move_version(edit, newest, 0);
    folder_free(&now);
    return status;
}

/* The change itself cannot be taken back, and every state on the way is sound. So if the tidying
 * fails a second time, the versions are left as a kill would leave them. */
void edit_end(Edit *edit, bool has_changed)
{
    bool is_first =
        !edit->before.marks.count && !edit->before.entries.count && edit->plain_version == 1;
    if (has_changed && !is_first && !vms_succeeded(settle(edit)))
        settle(edit);
    folder_free(&edit->before);
    free(edit->folder);
}
