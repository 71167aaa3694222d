#include "rmslib/flat/flat_file.h"

#include <assert.h>

#include "rmslib/flat/longest.h"
#include "rmslib/flat/sealing.h"
#include "rmslib/side/carried.h"
#include "rmslib/side/journal.h"

/* Writing */

/* After the first entry, the carried copy is marked as lacking the list of irregular records. */
VmsStatus flat_file_log(RmsFile *file, Irregular entry)
{
    SideFile *side = &file->side;
    VmsStatus status = sealing_keep_side(file);
    bool is_first = !side_may_have_irregulars(side);
    if (vms_succeeded(status))
        status = side_log(side, entry);
    if (vms_succeeded(status) && is_first)
        carried_save(side, &file->disk, &file->attributes);
    return status;
}

VmsStatus flat_file_overwrite(RmsFile *file, uint64_t offset, Text bytes)
{
    VmsStatus status =
        disk_is_one_write(offset, bytes.length) ? RMS$_NORMAL : sealing_borrow_side(file);
    if (vms_succeeded(status))
        status = sealing_begin_rewriting(file, UINT64_MAX);
    return vms_succeeded(status)
               ? journal_overwrite(&file->side, &file->attributes, &file->disk, offset, bytes)
               : status;
}

/* In a shared file, the side file's header notes the append first, so that other openers can tell
 * if it was left unfinished. A text file gets no note: a partial line stays, since another tool may
 * have added lines after it. */
VmsStatus flat_file_append(RmsFile *file, uint64_t offset, Text bytes)
{
    Disk *disk = &file->disk;
    VmsStatus status = sealing_begin_appending(file, offset, bytes);
    if (vms_succeeded(status) && file->sharing.is_shared &&
        !attributes_are_stream(&file->attributes)) {
        file->side.header.append = (Stretch){disk->size, offset + bytes.length};
        status = side_save(&file->side, &file->attributes);
    }
    if (!vms_succeeded(status))
        return status;
    return offset == disk->size ? disk_append(disk, bytes) : disk_write(disk, offset, bytes);
}

/* If the cut removes irregular records, the last one is logged again first. After an interruption
 * the log then ends with an entry beyond the end of the file, which shows that it needs repair. */
VmsStatus flat_file_cut(RmsFile *file, uint64_t size)
{
    SideFile *side = &file->side;
    file->put_end = 0;
    longest_forget(file);
    VmsStatus status = sealing_begin_rewriting(file, size);
    if (vms_succeeded(status) && attributes_are_stream(&file->attributes))
        status = side_read_log(side);
    bool loses_irregulars = side->irregulars.count && ARRAY_LAST(&side->irregulars)->offset >= size;
    if (vms_succeeded(status) && loses_irregulars)
        status = side_log(side, *ARRAY_LAST(&side->irregulars));
    if (vms_succeeded(status))
        status = disk_resize(&file->disk, size);
    if (vms_succeeded(status) && loses_irregulars)
        status = disk_sync(&file->disk); /* or a record could outlast its entry */
    return vms_succeeded(status) && loses_irregulars ? side_forget_unwritten(side, size, false)
                                                     : status;
}

/* Catching up with other writers */

VmsStatus flat_file_drop_tail(RmsFile *file, uint64_t from)
{
    if (from >= file->disk.size)
        return RMS$_NORMAL;
    if (file->sharing.writes)
        return disk_resize(&file->disk, from);
    file->unseen = (Stretch){from, file->disk.size};
    disk_disregard_from(&file->disk, from);
    return RMS$_NORMAL;
}

static VmsStatus clear_up(RmsFile *file, bool is_thorough)
{
    SideFile *side = &file->side;
    Stretch append = side->header.append;
    VmsStatus status = journal_replay(side, &file->attributes, &file->disk);
    if (vms_succeeded(status) && file->disk.size < append.end)
        status = flat_file_drop_tail(file, append.start);
    if (vms_succeeded(status) && attributes_are_stream(&file->attributes))
        status = side_forget_unwritten(side, file->disk.size, !is_thorough);
    return status;
}

VmsStatus flat_file_recover(RmsFile *file)
{
    const SideHeader *header = &file->side.header;
    file->checks_stamps = !file->was_abandoned || header->state != SIDE_REWRITING;
    if (header->padding && !file->sharing.writes)
        return flat_file_drop_tail(file, header->seal.length - header->padding);
    return header->version && (header->state != SIDE_CLOSED || header->journal_at)
               ? clear_up(file, file->was_abandoned && file->sharing.writes)
               : RMS$_NORMAL;
}

/* Another writer of a plain text file may have had to make a side file meanwhile. */
static VmsStatus read_their_header(RmsFile *file, RmsAttributes *theirs, bool *is_changed)
{
    SideFile *side = &file->side;
    *is_changed = false;
    if (side_exists(side))
        return side_reread(side, theirs, is_changed);
    if (file->is_stated || file->has_foreign_side)
        return RMS$_NORMAL;
    VmsStatus status = side_load(side, &file->disk, theirs);
    *is_changed = vms_succeeded(status) && side_exists(side);
    if (!vms_succeeded(status))
        disk_close(&side->disk);
    return status == RMS$_FNF ? RMS$_NORMAL : status;
}

static VmsStatus catch_up(RmsFile *file)
{
    RmsAttributes theirs;
    bool is_changed = false;
    VmsStatus status = disk_refresh(&file->disk);
    if (vms_succeeded(status))
        status = read_their_header(file, &theirs, &is_changed);
    if (!vms_succeeded(status))
        return status;
    if (is_changed && file->attributes.allocation < theirs.allocation)
        file->attributes.allocation = theirs.allocation;
    if (is_changed || file->disk.size != file->unseen.end)
        file->unseen = (Stretch){0};
    else
        disk_disregard_from(&file->disk, file->unseen.start);
    return side_exists(&file->side) ? clear_up(file, false) : status;
}

/* If our own last change failed, it is cleaned up in the same way as a dead writer's. */
VmsStatus flat_file_enter(RmsFile *file)
{
    if (file->sharing.is_shared)
        return catch_up(file);
    VmsStatus status = file->side.is_unsettled ? clear_up(file, false) : RMS$_NORMAL;
    file->side.is_unsettled = !vms_succeeded(status);
    return status;
}

VmsStatus flat_file_leave(RmsFile *file, VmsStatus status)
{
    file->side.is_unsettled |=
        !vms_succeeded(status) && file->sharing.writes && side_exists(&file->side);
    return status;
}

VmsStatus flat_file_close(RmsFile *file)
{
    assert(file->sharing.is_inside || !file->sharing.is_shared);
    if (!file->sharing.writes)
        return RMS$_NORMAL;
    VmsStatus status = disk_drain(&file->disk);
    if (vms_succeeded(status))
        status = flat_file_enter(file);
    return vms_succeeded(status) ? sealing_end_writing(file) : status;
}
