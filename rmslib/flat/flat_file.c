/* The side file's header says what may have happened to the data since its seal was taken, so that
 * the next opener can tell the work of a writer that died from that of another tool.
 *
 *     CLOSED --$OPEN for writing--> APPENDING --first change in place--> REWRITING
 *        ^--------------------- the last writer's $CLOSE -------------------'
 *
 * Invariants, which also hold through a loss of power:
 * - A state is synced before the first write that it permits.
 * - A seal is taken only of data that has been synced, and is lowered before the file is cut.
 * - CLOSED is written only once the log has been synced. */
#include "rmslib/flat/flat_file.h"

#include <assert.h>

#include "rmslib/flat/longest.h"
#include "rmslib/flat/recall.h"
#include "rmslib/flat/seal.h"
#include "rmslib/side/carried.h"
#include "rmslib/side/journal.h"

const RmsAttributes flat_file_linux_text = {
    .format = FAB$C_STMLF,
    .record_attributes = FAB$M_CR,
    .area_count = 1,
};

/* What is recorded about a file whose format is in doubt is left as it is. */
static bool is_frozen(const RmsFile *file)
{
    return file->is_stated || (file->doubt.forbids_writing && !file->side.header.is_assumed) ||
           (file->doubt.forbids_writing && file->is_stale) ||
           (file->is_recognised && file_is_only_blocks(file) && !file->has_given_history);
}

static bool needs_side(const RmsFile *file)
{
    const RmsAttributes *attributes = &file->attributes;
    const SideFile *side = &file->side;
    return (side->header.version && !side->header.is_temporary) || file->has_given_history ||
           attributes->format != flat_file_linux_text.format ||
           attributes->record_attributes != flat_file_linux_text.record_attributes ||
           attributes->record_size || attributes->allocation || attributes->extension ||
           attributes->global_buffers || attributes->version_limit || attributes->contiguity;
}

/* What others have written, or a dead writer, may be unsynced too. */
static VmsStatus sync_with_others(const RmsFile *file, Disk *disk)
{
    disk->is_unsynced |= file->sharing.is_shared;
    return disk->descriptor >= 0 ? disk_sync(disk) : RMS$_NORMAL;
}

/* Blocks may end anywhere in a record, and the seal's length must be where a counted one begins. */
static VmsStatus advance_seal(RmsFile *file, SideState state)
{
    const RmsAttributes *attributes = &file->attributes;
    VmsStatus status = sync_with_others(file, &file->disk);
    bool is_counted = attributes->organization == FAB$C_SEQ &&
                      (attributes->format == FAB$C_VAR || attributes->format == FAB$C_VFC);
    if (!vms_succeeded(status) || (state != SIDE_CLOSED && is_counted && file->was_block_written))
        return status;
    return seal_take(&file->disk, attributes, &file->side.header.seal);
}

static VmsStatus record_state(RmsFile *file, SideState state)
{
    SideFile *side = &file->side;
    SideHeader before = side->header;
    side->header.state = state;
    VmsStatus status = side_exists(side) ? side_save(side, &file->attributes)
                                         : side_make(side, &file->disk, &file->attributes);
    if (vms_succeeded(status) && side_exists(side))
        status = disk_sync(&side->disk);
    if (!vms_succeeded(status))
        side->header.state = before.state;
    else if (!side->header.is_temporary)
        carried_save(side, &file->disk, &file->attributes);
    return status;
}

static SideState first_state(const RmsFile *file)
{
    return file->attributes.organization == FAB$C_REL || (file->options & FAB$M_UFO)
               ? SIDE_REWRITING
               : SIDE_APPENDING;
}

/* With FOP=UFO the program writes through a channel, so no seal would hold. */
static VmsStatus seal_for_writing(RmsFile *file)
{
    file->disk.is_unsynced |= !file->is_new;
    VmsStatus status = file->disk.size ? advance_seal(file, SIDE_APPENDING) : RMS$_NORMAL;
    if (!file->disk.size || (file->options & FAB$M_UFO))
        file->side.header.seal = (Seal){0};
    return vms_succeeded(status) ? record_state(file, first_state(file)) : status;
}

/* Gives each irregular record the stamp of its present bytes. */
static VmsStatus restamp(RmsFile *file)
{
    SideFile *side = &file->side;
    VmsStatus status = side_read_log(side);
    for (size_t i = 0; i < side->irregulars.count && vms_succeeded(status); i++) {
        Irregular entry = side->irregulars.items[i];
        Text stored;
        status = disk_view_part(&file->disk, entry.offset, entry.span, &stored);
        entry.stamp = irregulars_stamp(stored);
        if (vms_succeeded(status) && entry.stamp != side->irregulars.items[i].stamp)
            status = side_log(side, entry);
    }
    file->checks_stamps = true;
    return status;
}

/* Whether the side file's name cannot be had, or not by this user. */
static bool is_denial(VmsStatus status)
{
    return status == RMS$_PRV || status == RMS$_FNM;
}

/* A side file that has to stay is found to be foreign again by the next opener. */
static VmsStatus discard_foreign(RmsFile *file)
{
    file_say_doubt(file);
    VmsStatus status = carried_remove(&file->disk);
    if (vms_succeeded(status))
        status = side_remove(&file->side, &file->disk);
    file->has_foreign_side = !vms_succeeded(status);
    return is_denial(status) ? RMS$_NORMAL : status;
}

/* Meanwhile the zeros count as an unfinished append, which any opener drops. */
static VmsStatus remove_padding(RmsFile *file)
{
    SideHeader *header = &file->side.header;
    header->append = (Stretch){header->seal.length - header->padding, header->seal.length + 1};
    header->seal.length = header->append.start;
    header->padding = 0;
    VmsStatus status = record_state(file, SIDE_REWRITING);
    return vms_succeeded(status) ? disk_resize(&file->disk, header->seal.length) : status;
}

/* For a file whose seal does not cover all of it, or whose stamps cannot be trusted. */
static VmsStatus reseal(RmsFile *file)
{
    SideFile *side = &file->side;
    bool lacks_stamps = side->header.version == 1;
    VmsStatus status = side->header.padding ? remove_padding(file) : RMS$_NORMAL;
    if (vms_succeeded(status) && !file->checks_stamps)
        status = restamp(file);
    if (vms_succeeded(status) && side_exists(side))
        status = disk_sync(&side->disk);
    side->header.append = (Stretch){0};
    if (vms_succeeded(status))
        status = seal_for_writing(file);
    return vms_succeeded(status) && lacks_stamps ? restamp(file) : status;
}

VmsStatus flat_file_begin_writing(RmsFile *file)
{
    const SideHeader *header = &file->side.header;
    if (is_frozen(file))
        return RMS$_NORMAL;
    if (!needs_side(file) && !side_exists(&file->side))
        return file->has_foreign_side ? discard_foreign(file) : RMS$_NORMAL;
    if (file->has_foreign_side)
        file_say_doubt(file);
    file->has_foreign_side = false;
    file->disk.has_unsynced_name |= file->was_abandoned || file->sharing.is_shared;

    if (header->version != SIDE_VERSION || file->is_stale || file->was_abandoned ||
        header->padding || (file->options & FAB$M_UFO) || !side_exists(&file->side))
        return reseal(file);
    return header->state == SIDE_CLOSED ? record_state(file, first_state(file))
                                        : RMS$_NORMAL; /* another writer has done it */
}

VmsStatus flat_file_begin_rewriting(RmsFile *file, uint64_t kept)
{
    SideHeader *header = &file->side.header;
    if (!side_exists(&file->side) || is_frozen(file) ||
        (header->state == SIDE_REWRITING && header->seal.length <= kept &&
         header->append.end <= kept))
        return RMS$_NORMAL;
    SideHeader before = *header;
    if (header->seal.length > kept)
        header->seal.length = kept;
    header->append = (Stretch){0};
    VmsStatus status = record_state(file, SIDE_REWRITING);
    if (!vms_succeeded(status))
        *header = before;
    return status;
}

static VmsStatus keep_side(RmsFile *file)
{
    SideFile *side = &file->side;
    bool was_temporary = side->header.is_temporary;
    side->header.is_temporary = false;
    if (!side_exists(side))
        return seal_for_writing(file);
    return was_temporary ? side_save(side, &file->attributes) : RMS$_NORMAL;
}

VmsStatus flat_file_vouch_for_text(RmsFile *file)
{
    VmsStatus status =
        side_exists(&file->side) || file->side.header.is_assumed ? RMS$_NORMAL : keep_side(file);
    file->side.header.is_assumed |= is_denial(status);
    return is_denial(status) ? RMS$_NORMAL : status;
}

/* Writing */

/* From the first entry on, the carried copy says that it lacks some. */
VmsStatus flat_file_log(RmsFile *file, Irregular entry)
{
    SideFile *side = &file->side;
    VmsStatus status = keep_side(file);
    bool is_first = !side_may_have_irregulars(side);
    if (vms_succeeded(status))
        status = side_log(side, entry);
    if (vms_succeeded(status) && is_first)
        carried_save(side, &file->disk, &file->attributes);
    return status;
}

/* Plain text has a side file for the journal alone, where it can have one. */
VmsStatus flat_file_overwrite(RmsFile *file, uint64_t offset, Text bytes)
{
    VmsStatus status = RMS$_NORMAL;
    if (!side_exists(&file->side) && !disk_is_one_write(offset, bytes.length)) {
        file->side.header.is_temporary = !needs_side(file);
        status = seal_for_writing(file);
    }
    if (vms_succeeded(status) || is_denial(status))
        status = flat_file_begin_rewriting(file, UINT64_MAX);
    return vms_succeeded(status)
               ? journal_overwrite(&file->side, &file->attributes, &file->disk, offset, bytes)
               : status;
}

/* Those who share the file learn from the header whether this was finished. Part of a line is left
 * in a text file, where another tool may add lines after it. */
VmsStatus flat_file_append(RmsFile *file, uint64_t offset, Text bytes)
{
    Disk *disk = &file->disk;
    if (file->sharing.is_shared && !attributes_are_stream(&file->attributes)) {
        file->side.header.append = (Stretch){disk->size, offset + bytes.length};
        VmsStatus status = side_save(&file->side, &file->attributes);
        if (!vms_succeeded(status))
            return status;
    }
    return offset == disk->size ? disk_append(disk, bytes) : disk_write(disk, offset, bytes);
}

/* The last irregular record is first logged again, so that if this is stopped half way, the last
 * entry shows that the log needs mending. */
VmsStatus flat_file_cut(RmsFile *file, uint64_t size)
{
    SideFile *side = &file->side;
    file->put_end = 0;
    longest_forget(file);
    VmsStatus status = flat_file_begin_rewriting(file, size);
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

/* A change of ours that has failed is cleared up as that of a dead writer is. */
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

/* Flushing and closing */

/* The advanced seal need not be synced, as the one before it holds too. */
VmsStatus flat_file_flush(RmsFile *file)
{
    SideFile *side = &file->side;
    VmsStatus status = sync_with_others(file, &file->disk);
    if (!vms_succeeded(status) || !side_exists(side) || is_frozen(file))
        return status;
    if (!file->sharing.is_shared)
        status = side_follow(side, &file->disk, &file->attributes);
    if (vms_succeeded(status))
        status = sync_with_others(file, &side->disk);
    if (!vms_succeeded(status) || file->sharing.is_shared ||
        side->header.seal.length == file->disk.size)
        return status;
    status = advance_seal(file, side->header.state);
    if (vms_succeeded(status))
        status = side_save(side, &file->attributes);
    side->disk.is_unsynced = false;
    return status;
}

VmsStatus flat_file_save_attributes(RmsFile *file)
{
    if (is_frozen(file))
        return RMS$_NORMAL;
    VmsStatus status = keep_side(file);
    return vms_succeeded(status) ? side_save(&file->side, &file->attributes) : status;
}

/* Without a side file, a new text file that looks like something else would be opened in doubt. */
static VmsStatus keep_side_if_misleading(RmsFile *file)
{
    Sample sample;
    VmsStatus status = recall_sample(file, &sample);
    Recognition recognition = recognise(sample);
    file->has_given_history |= recognition.format != FAB$C_STMLF || recognition.doubt.problem[0];
    return status;
}

/* With FOP=UFO the writing is yet to come. */
static VmsStatus close_side(RmsFile *file)
{
    SideFile *side = &file->side;
    VmsStatus status = sharing_check_no_writer(&file->sharing);
    bool is_last = vms_succeeded(status) && !(file->options & FAB$M_UFO);
    if (!vms_succeeded(status) && status != RMS$_FLK)
        return status;
    if (!side_exists(side) && !is_last)
        return seal_for_writing(file);
    status = side_exists(side) ? side_follow(side, &file->disk, &file->attributes) : RMS$_NORMAL;
    if (vms_succeeded(status) && !(file->options & FAB$M_UFO))
        status = advance_seal(file, is_last ? SIDE_CLOSED : side->header.state);
    if (vms_succeeded(status))
        status = sync_with_others(file, &side->disk);
    side->header.append = (Stretch){0};
    side->header.is_temporary &= !needs_side(file);
    return vms_succeeded(status) ? record_state(file, is_last ? SIDE_CLOSED : side->header.state)
                                 : status;
}

VmsStatus flat_file_close(RmsFile *file)
{
    assert(file->sharing.is_inside || !file->sharing.is_shared);
    if (!file->sharing.writes)
        return RMS$_NORMAL;
    VmsStatus status = disk_drain(&file->disk);
    if (vms_succeeded(status))
        status = flat_file_enter(file);
    if (vms_succeeded(status) && file->is_new && !needs_side(file))
        status = keep_side_if_misleading(file);
    if (!vms_succeeded(status))
        return status;
    if (is_frozen(file))
        return status_first(disk_sync(&file->disk), file->has_given_history ? RMS$_IFA : status);
    if (needs_side(file) || (side_exists(&file->side) && sharing_has_other_opener(&file->sharing)))
        return close_side(file);
    status = disk_sync(&file->disk);
    if (vms_succeeded(status) && side_exists(&file->side))
        status = side_remove(&file->side, &file->disk);
    return status;
}
