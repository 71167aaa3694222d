/* Opens, creates, describes and closes files. */
#include <fcntl.h>
#include <unistd.h>

#include "rmslib/flat/flat_file.h"
#include "rmslib/flat/framing.h"
#include "rmslib/indexed/indexed.h"
#include "rmslib/services/history.h"
#include "rmslib/services/protection.h"

static const Organization *organization_of(const RmsAttributes *attributes)
{
    return attributes->organization == FAB$C_IDX   ? &organization_indexed
           : attributes->organization == FAB$C_REL ? &organization_relative
                                                   : &organization_sequential;
}

static void free_file(RmsFile *file)
{
    indexed_free_file(file);
    side_close(&file->side);
    disk_close(&file->disk);
    free((void *)file->attributes.keys);
    buffer_free(&file->scratch);
    ARRAY_FREE(&file->streams);
    free(file);
}

/* Without locks nothing keeps two writers apart, unless the only one is the file's creator. */
static VmsStatus do_without_locks(RmsFile *file, bool is_creation)
{
    Sharing *sharing = &file->sharing;
    const char *setting = getenv("MACRO32_LOCKS");
    bool is_waived = setting && strcmp(setting, "none") == 0;
    if (!is_waived && sharing->writes && !is_creation) {
        file_say(file, "its file system has no byte-range locks, so writers cannot be kept apart; "
                       "if one program at a time uses the file, set MACRO32_LOCKS=none");
        return RMS$_ENQ;
    }
    if (!is_waived)
        file_say(file, "its file system has no byte-range locks, so sharing is not enforced; "
                       "MACRO32_LOCKS=none accepts that");
    sharing->has_locks = sharing->locks_records = false;
    return sharing_enter_alone(sharing);
}

/* On success, no other opener runs until `finish_opening`. */
static VmsStatus begin_opening(const char *path, const RmsOpening *opening, int flags,
                               RmsFile *file)
{
    *file = (RmsFile){.options = opening->options,
                      .listener = opening->listener,
                      .context = opening->context,
                      .disk.descriptor = -1};
    VmsStatus status = sharing_from_opening(opening, &file->sharing);
    file->side = side_none(file->sharing.writes);
    flags |= file->sharing.writes ? O_RDWR : O_RDONLY;
    if (vms_succeeded(status))
        status = disk_open_as(&file->disk, path, flags, opening->previous != NULL);
    if (!vms_succeeded(status))
        return status;
    file->sharing.descriptor = file->disk.descriptor;
    file->disk.is_buffered = !file->sharing.is_shared;
    status = sharing_enter_alone(&file->sharing);
    if (status == RMS$_SUPPORT)
        status = do_without_locks(file, flags & O_CREAT);
    if (vms_succeeded(status))
        status = disk_refresh(&file->disk);
    return vms_succeeded(status) ? sharing_join(&file->sharing) : status;
}

static VmsStatus finish_opening(RmsFile *file, VmsStatus status, RmsFile **result)
{
    if (vms_succeeded(status))
        status = file->organization->open(file);
    *result = vms_succeeded(status) ? file : NULL;
    if (!*result) {
        free_file(file);
        return status;
    }
    history_complete(file);
    sharing_leave(&file->sharing);
    return RMS$_NORMAL;
}

static VmsStatus adopt_attributes(RmsFile *file, const RmsAttributes *attributes)
{
    uint32_t key;
    VmsStatus status = rms_attributes_check(attributes, &key);
    if (!vms_succeeded(status) && !(status == RMS$_NPK && file_is_only_blocks(file)))
        return status;
    file->attributes = *attributes;
    attributes_complete(&file->attributes);
    RmsKey *keys = memory_allocate((file->attributes.key_count + 1) * sizeof *keys);
    for (size_t i = 0; i < file->attributes.key_count; i++) {
        keys[i] = attributes->keys[i];
        attributes_complete_key(&keys[i]);
    }
    file->attributes.keys = keys;
    return RMS$_NORMAL;
}

static VmsStatus adopt_stated(RmsFile *file, const RmsOpening *opening)
{
    uint8_t organization = opening->stated->organization;
    file->is_stated = true;
    VmsStatus status = file->sharing.writes        ? RMS$_FAC
                       : organization == FAB$C_IDX ? RMS$_ORG
                                                   : adopt_attributes(file, opening->stated);
    if (vms_succeeded(status) && organization == FAB$C_SEQ && opening->stated->format != FAB$C_UDF)
        status = flat_file_check_sequential(file);
    if (vms_succeeded(status) && opening->drops_padding && organization == FAB$C_SEQ) {
        file->padding = file->disk.size - framing_unpadded_length(file);
        disk_disregard_from(&file->disk, file->disk.size - file->padding);
    }
    return status;
}

static VmsStatus learn_attributes(RmsFile *file)
{
    bool is_indexed;
    VmsStatus status = indexed_recognise(&file->disk, &is_indexed);
    if (is_indexed)
        file->attributes.organization = FAB$C_IDX;
    return vms_succeeded(status) && !is_indexed ? flat_file_recall(file) : status;
}

VmsStatus rms_open(const char *path, const RmsOpening *opening, RmsFile **result)
{
    RmsFile *file = memory_allocate(sizeof *file);
    VmsStatus status = begin_opening(path, opening, 0, file);
    if (vms_succeeded(status))
        status = opening->stated ? adopt_stated(file, opening) : learn_attributes(file);
    file->organization = organization_of(&file->attributes);
    return finish_opening(file, status, result);
}

static VmsStatus fill_new_file(RmsFile *file, const RmsAttributes *attributes)
{
    char *orphan = side_path(file->disk.path);
    unlink(orphan);
    free(orphan);

    VmsStatus status = adopt_attributes(file, attributes);
    if (!vms_succeeded(status))
        return status;
    const RmsHistory *history = &attributes->history;
    file->is_new = true;
    file->has_given_revision = history->revised || history->revision;
    file->has_given_protection = history->has_protection;
    file->has_given_history = file->has_given_revision || history->has_protection ||
                              history->created || history->expires || history->backed_up ||
                              history->owner;
    history_complete(file);
    file->organization = organization_of(attributes);
    return file->organization->create(file);
}

VmsStatus rms_create(const char *path, const RmsAttributes *attributes, const RmsOpening *opening,
                     RmsFile **result)
{
    RmsOpening writing = *opening;
    writing.access |= FAB$M_PUT;
    if (attributes->history.has_protection)
        writing.previous = NULL;
    RmsFile *file = memory_allocate(sizeof *file);
    VmsStatus status = begin_opening(path, &writing, O_CREAT | O_EXCL, file);
    bool was_made = file->disk.descriptor >= 0;
    if (vms_succeeded(status)) {
        RmsAttributes wanted = *attributes;
        protection_begin(file, writing.previous, &wanted.history);
        status = fill_new_file(file, &wanted);
    }
    status = finish_opening(file, status, result);
    if (!vms_succeeded(status) && was_made)
        rms_erase(path);
    return status;
}

VmsStatus rms_close(RmsFile *file)
{
    VmsStatus status = RMS$_NORMAL;
    while (file->streams.count)
        status = status_first(status, rms_disconnect(*ARRAY_LAST(&file->streams)));
    sharing_enter_alone(&file->sharing);
    if (file->sharing.writes)
        history_revise(file);
    status = status_first(status, file->organization->close(file));
    protection_end(file);
    if (file->options & FAB$M_UFO) /* closing will not do it, while a duplicate is open */
        sharing_leave(&file->sharing);
    free_file(file);
    return status;
}

int rms_hand_over(const RmsFile *file)
{
    return fcntl(file->disk.descriptor, F_DUPFD_CLOEXEC, 0);
}

RmsDescription rms_describe(RmsFile *file)
{
    if (file->sharing.is_shared || file->database)
        disk_refresh(&file->disk);
    RmsDescription description = {
        .attributes = file->attributes,
        .end_block = (uint32_t)(file->disk.size / RMS_BLOCK_SIZE + 1),
        .first_free_byte = file->disk.size % RMS_BLOCK_SIZE,
        .has_stale_side_file = file->is_stale,
        .padding = file->padding,
    };
    if (file->is_variable_text)
        description.attributes.format = FAB$C_VAR;
    uint64_t blocks = blocks_in(file->disk.size);
    if (description.attributes.allocation < blocks)
        description.attributes.allocation = blocks < INT32_MAX ? (uint32_t)blocks : INT32_MAX;
    return description;
}

uint16_t rms_longest_record(RmsFile *file)
{
    const RmsAttributes *attributes = &file->attributes;
    if (attributes->organization != FAB$C_SEQ || attributes->format <= FAB$C_FIX)
        return attributes->record_size;
    size_t longest = 0;
    Found found = {0};
    VmsStatus status = file_enter(file);
    while (vms_succeeded(status) && vms_succeeded(framing_read(file, found.place.end, 0, &found)))
        if (longest < found.data.length)
            longest = found.data.length;
    file_leave(file, status);
    return longest < RMS_LONGEST_RECORD ? (uint16_t)longest : RMS_LONGEST_RECORD;
}

VmsStatus rms_extend(RmsFile *file, uint8_t area, uint32_t blocks)
{
    uint64_t total = (uint64_t)rms_describe(file).attributes.allocation + blocks;
    if (!file->sharing.writes)
        return RMS$_FAC;
    if (total > INT32_MAX)
        return RMS$_ALQ;
    if ((uint64_t)blocks * RMS_BLOCK_SIZE > disk_room(&file->disk))
        return RMS$_FUL;
    file->attributes.allocation = (uint32_t)total;
    file->attributes.areas[area].allocation += blocks;
    return RMS$_NORMAL;
}

VmsStatus rms_verify(RmsFile *file, Buffer *problem)
{
    VmsStatus status = file_enter(file);
    if (vms_succeeded(status) && file->database)
        status = file->organization->verify(file, problem);
    return file_leave(file, status);
}
