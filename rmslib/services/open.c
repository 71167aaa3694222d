#include "rmslib/services/open.h"

#include <fcntl.h>

#include "rmslib/flat/flat_file.h"
#include "rmslib/flat/framing.h"
#include "rmslib/flat/recall.h"
#include "rmslib/flat/restate.h"
#include "rmslib/indexed/indexed.h"
#include "rmslib/services/history.h"
#include "rmslib/vms_indexed/organization.h"

static const Organization *organization_of(const RmsAttributes *attributes)
{
    return attributes->organization == FAB$C_IDX   ? &organization_indexed
           : attributes->organization == FAB$C_REL ? &organization_relative
                                                   : &organization_sequential;
}

void open_free(RmsFile *file)
{
    indexed_free_file(file);
    organization_vms_indexed_free(file);
    side_close(&file->side);
    sharing_end(&file->sharing, file->options & FAB$M_UFO);
    disk_close(&file->disk);
    free((void *)file->attributes.keys);
    buffer_free(&file->scratch);
    buffer_free(&file->short_record);
    ARRAY_FREE(&file->streams);
    free(file);
}

static bool are_locks_waived(void)
{
    const char *setting = getenv("MACRO32_LOCKS");
    return setting && strcmp(setting, "none") == 0;
}

void open_warn_if_unlocked(const RmsFile *file)
{
    if (!file->sharing.has_locks && !are_locks_waived())
        file_say(file, "its file system has no byte-range locks, so sharing is not enforced; "
                       "MACRO32_LOCKS=none accepts that");
}

/* Without locks nothing keeps two writers apart, unless the only one is the file's creator. */
static VmsStatus do_without_locks(RmsFile *file, bool is_creation)
{
    Sharing *sharing = &file->sharing;
    if (sharing->writes && !is_creation && !are_locks_waived()) {
        file_say(file, "its file system has no byte-range locks, so writers cannot be kept apart; "
                       "if one program at a time uses the file, set MACRO32_LOCKS=none");
        return RMS$_ENQ;
    }
    sharing->has_locks = sharing->locks_records = false;
    return sharing_enter_alone(sharing);
}

VmsStatus open_begin(const char *path, const RmsOpening *opening, int flags, RmsFile **result)
{
    RmsFile *file = *result = memory_allocate(sizeof *file);
    file->options = opening->options;
    file->listener = opening->listener;
    file->context = opening->context;
    file->disk.descriptor = -1;
    VmsStatus status = sharing_from_opening(opening, &file->sharing);
    file->side = side_none(file->sharing.writes);
    flags |= file->sharing.writes ? O_RDWR : O_RDONLY;
    if (vms_succeeded(status))
        status = disk_open_as(&file->disk, path, flags,
                              opening->placement && opening->placement->previous);
    if (!vms_succeeded(status))
        return status;
    file->sharing.descriptor = file->disk.descriptor;
    file->disk.is_unshared = !file->sharing.is_shared;
    status = sharing_enter_alone(&file->sharing);
    if (status == RMS$_SUPPORT)
        status = do_without_locks(file, flags & O_CREAT);
    if (vms_succeeded(status))
        status = disk_refresh(&file->disk);
    if (vms_succeeded(status))
        status = sharing_join(&file->sharing);
    return status == RMS$_SUPPORT ? RMS$_ENQ : status;
}

VmsStatus open_finish(RmsFile *file, VmsStatus status, RmsFile **result)
{
    *result = vms_succeeded(status) ? file : NULL;
    if (!*result) {
        open_free(file);
        return status;
    }
    open_warn_if_unlocked(file);
    sharing_leave(&file->sharing);
    return RMS$_NORMAL;
}

VmsStatus open_adopt(RmsFile *file, const RmsAttributes *attributes)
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
    file->organization = organization_of(attributes);
    return RMS$_NORMAL;
}

static VmsStatus adopt_stated(RmsFile *file, const RmsAttributes *stated)
{
    file->is_stated = true;
    VmsStatus status = file->sharing.writes                ? RMS$_FAC
                       : stated->organization == FAB$C_IDX ? RMS$_ORG
                                                           : open_adopt(file, stated);
    if (vms_succeeded(status) && stated->organization == FAB$C_SEQ && stated->format != FAB$C_UDF)
        status = recall_check_sequential(file);
    return status;
}

static VmsStatus choose_vms_layout(RmsFile *file, RmsAttributes *for_caller)
{
    if (file->attributes.organization != FAB$C_IDX)
        file->attributes = (RmsAttributes){FAB$C_IDX, FAB$C_UDF};
    file->organization = &organization_vms_indexed;
    file->doubt = (RmsDoubt){0};
    file->is_recognised = false;
    if (for_caller)
        *for_caller = file->attributes;
    return for_caller ? RMS$_SUPPORT : RMS$_NORMAL;
}

static VmsStatus learn_attributes(RmsFile *file, RmsAttributes *vms_layout)
{
    bool is_indexed;
    VmsStatus status = indexed_recognise(&file->disk, &is_indexed);
    if (is_indexed)
        file->attributes.organization = FAB$C_IDX;
    else if (vms_succeeded(status))
        status = recall_attributes(file);
    file->organization = organization_of(&file->attributes);
    return status == RMS$_SUPPORT ? choose_vms_layout(file, vms_layout) : status;
}

static VmsStatus drop_padding(RmsFile *file)
{
    uint64_t length;
    VmsStatus status = framing_unpadded_length(file, &length);
    file->padding = file->disk.size - length;
    return vms_succeeded(status) ? flat_file_drop_tail(file, length) : status;
}

static VmsStatus open_as(RmsFile *file, const RmsOpening *opening)
{
    const RmsAttributes *stated = opening->stated;
    VmsStatus status =
        stated ? adopt_stated(file, stated) : learn_attributes(file, opening->vms_layout);
    if (vms_succeeded(status) && opening->drops_padding && !file->sharing.writes &&
        (stated || file->is_recognised) && file->attributes.organization == FAB$C_SEQ)
        status = drop_padding(file);
    if (vms_succeeded(status) && file->attributes.organization != FAB$C_IDX)
        status = history_complete(file);
    if (vms_succeeded(status))
        status = file->organization->open(file);
    return vms_succeeded(status) && file->attributes.organization == FAB$C_IDX
               ? history_complete(file)
               : status;
}

VmsStatus rms_open(const char *path, const RmsOpening *opening, RmsFile **result)
{
    RmsFile *file;
    VmsStatus status = open_begin(path, opening, 0, &file);
    if (vms_succeeded(status))
        status = open_as(file, opening);
    return open_finish(file, status, result);
}

/* Reading with no sharing keeps all others out, and needs no right to write the data. */
VmsStatus rms_set_attributes(const char *path, const RmsAttributes *stated, bool drops_padding,
                             RmsDescription *description)
{
    RmsFile *file;
    RmsAttributes recorded;
    bool is_indexed = false;
    VmsStatus status = open_begin(path, &(RmsOpening){FAB$M_GET, FAB$M_NIL}, 0, &file);
    if (vms_succeeded(status))
        status = indexed_recognise(&file->disk, &is_indexed);
    if (is_indexed)
        status = RMS$_IOP;
    if (vms_succeeded(status) && !stated)
        status = restate_recall(file, &recorded);
    if (vms_succeeded(status))
        status = open_as(file, &(RmsOpening){.stated = stated ? stated : &recorded,
                                             .drops_padding = drops_padding && stated});
    if (vms_succeeded(status))
        status = restate_file(file);
    *description = (RmsDescription){file->attributes, .padding = file->padding};
    description->attributes.keys = NULL;
    open_free(file);
    return status;
}
