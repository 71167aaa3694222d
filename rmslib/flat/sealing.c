/* The side file's header says what may have happened to the data since its seal was taken, so that
 * the next opener can tell the work of a writer that died from that of another tool.
 *
 *     CLOSED --$OPEN for writing--> APPENDING --first change in place--> REWRITING
 *        ^--------------------- the last writer's $CLOSE -------------------'
 *
 * Any content would agree with the seal of an empty file. So such a file, unless it is a stream, is
 * EMPTY from $OPEN until its first write, whose first bytes then become the seal's head.
 *
 * Invariants, which also hold through a loss of power:
 * - A state is synced before the first write that it permits.
 * - A seal is taken only of data that has been synced, and is lowered before the file is cut.
 * - CLOSED is written only once the log has been synced. */
#include "rmslib/flat/sealing.h"

#include "rmslib/flat/recall.h"
#include "rmslib/flat/seal.h"
#include "rmslib/side/carried.h"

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
           attributes->format != recall_linux_text.format ||
           attributes->record_attributes != recall_linux_text.record_attributes ||
           attributes->record_size || attributes->allocation || attributes->extension ||
           attributes->global_buffers || attributes->version_limit || attributes->contiguity;
}

/* Also syncs what other writers, live or dead, may have left unsynced. */
static VmsStatus sync_with_others(const RmsFile *file, Disk *disk)
{
    disk->is_unsynced |= file->sharing.is_shared;
    return disk->descriptor >= 0 ? disk_sync(disk) : RMS$_NORMAL;
}

/* A seal must end on a record boundary, and block I/O may stop inside a counted record. So after
 * block I/O such a file gets no new seal until it is closed. */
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
    if (file->attributes.organization == FAB$C_REL || (file->options & FAB$M_UFO))
        return SIDE_REWRITING;
    return file->disk.size || attributes_are_stream(&file->attributes) ? SIDE_APPENDING
                                                                       : SIDE_EMPTY;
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

/* Whether the status says that this user cannot create or remove the side file. */
static bool is_denial(VmsStatus status)
{
    return status == RMS$_PRV || status == RMS$_FNM;
}

/* Removes a side file that describes another file. If that is denied, the next opener tries
 * again. */
static VmsStatus discard_foreign(RmsFile *file)
{
    file_say_doubt(file);
    VmsStatus status = carried_remove(&file->disk);
    if (vms_succeeded(status))
        status = side_remove(&file->side, &file->disk);
    file->has_foreign_side = !vms_succeeded(status);
    return is_denial(status) ? RMS$_NORMAL : status;
}

/* The header first marks the padding as an unfinished append, so after a kill any opener drops
 * it. */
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

VmsStatus sealing_begin_writing(RmsFile *file)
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

/* After a first write that failed, the file is still empty and the next may bring other bytes. */
VmsStatus sealing_begin_appending(RmsFile *file, uint64_t offset, Text bytes)
{
    SideHeader *header = &file->side.header;
    bool is_first =
        header->state == SIDE_EMPTY || (header->state == SIDE_APPENDING && !file->disk.size &&
                                        !attributes_are_stream(&file->attributes));
    if (!is_first || is_frozen(file))
        return RMS$_NORMAL;
    seal_foretell(offset ? TEXT("") : bytes, &header->seal);
    return record_state(file, SIDE_APPENDING);
}

VmsStatus sealing_begin_rewriting(RmsFile *file, uint64_t kept)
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

VmsStatus sealing_keep_side(RmsFile *file)
{
    SideFile *side = &file->side;
    bool was_temporary = side->header.is_temporary;
    side->header.is_temporary = false;
    if (!side_exists(side))
        return seal_for_writing(file);
    return was_temporary ? side_save(side, &file->attributes) : RMS$_NORMAL;
}

VmsStatus sealing_borrow_side(RmsFile *file)
{
    if (side_exists(&file->side))
        return RMS$_NORMAL;
    file->side.header.is_temporary = !needs_side(file);
    VmsStatus status = seal_for_writing(file);
    return is_denial(status) ? RMS$_NORMAL : status;
}

VmsStatus sealing_vouch_for_text(RmsFile *file)
{
    VmsStatus status = side_exists(&file->side) || file->side.header.is_assumed
                           ? RMS$_NORMAL
                           : sealing_keep_side(file);
    file->side.header.is_assumed |= is_denial(status);
    return is_denial(status) ? RMS$_NORMAL : status;
}

/* Flushing and closing */

/* The advanced seal need not be synced, as the one before it holds too. */
VmsStatus sealing_flush(RmsFile *file)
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

VmsStatus sealing_save_attributes(RmsFile *file)
{
    if (is_frozen(file))
        return RMS$_NORMAL;
    VmsStatus status = sealing_keep_side(file);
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

/* With FOP=UFO the program writes after this close, through its channel. */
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

VmsStatus sealing_end_writing(RmsFile *file)
{
    VmsStatus status =
        file->is_new && !needs_side(file) ? keep_side_if_misleading(file) : RMS$_NORMAL;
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
