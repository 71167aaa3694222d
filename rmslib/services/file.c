/* The services on an open file: $CLOSE, $DISPLAY and $EXTEND, and the check of its structure. */
#include <fcntl.h>

#include "rmslib/flat/longest.h"
#include "rmslib/services/history.h"
#include "rmslib/services/open.h"
#include "rmslib/services/protection.h"

/* If the gate cannot be entered, a shared file is only synced; the next opener recovers it as after
 * a kill. */
static VmsStatus close_inside_gate(RmsFile *file)
{
    VmsStatus status = sharing_enter_alone(&file->sharing);
    if (!vms_succeeded(status) && file->sharing.is_shared)
        return file->sharing.writes ? status_first(status, disk_sync(&file->disk)) : RMS$_NORMAL;
    if (file->sharing.writes)
        history_revise(file);
    status = file_confirm_stored(file, file->organization->close(file));
    return status_first(status, protection_end(file));
}

VmsStatus rms_close(RmsFile *file)
{
    VmsStatus status = RMS$_NORMAL;
    while (file->streams.count)
        status = status_first(status, rms_disconnect(*ARRAY_LAST(&file->streams)));
    status = status_first(status, close_inside_gate(file));
    open_free(file);
    return status;
}

int rms_hand_over(const RmsFile *file)
{
    return fcntl(file->disk.descriptor, F_DUPFD_CLOEXEC, 0);
}

/* If the host fails to tell what others have done, the description is the last that was known. */
RmsDescription rms_describe(RmsFile *file)
{
    if (file->sharing.is_shared && !file->sharing.is_inside)
        file_leave(file, file_enter(file));
    if (file->attributes.organization == FAB$C_IDX)
        disk_refresh(&file->disk);
    RmsDescription description = {
        .attributes = file->attributes,
        .end_block = (uint32_t)(file->disk.size / RMS_BLOCK_SIZE + 1),
        .first_free_byte = file->disk.size % RMS_BLOCK_SIZE,
        .has_stale_side_file = file->is_stale,
        .is_recognised = file->is_recognised,
        .padding = file->padding,
        .doubt = file->doubt,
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
    if (attributes->organization == FAB$C_IDX && attributes->format != FAB$C_FIX)
        return 0; /* VMS keeps none for these */
    if (attributes->organization != FAB$C_SEQ || attributes->format <= FAB$C_FIX)
        return attributes->record_size;
    VmsStatus status = file_enter(file);
    size_t longest = vms_succeeded(status) ? longest_find(file) : RMS_LONGEST_RECORD;
    file_leave(file, status);
    return longest < RMS_LONGEST_RECORD ? (uint16_t)longest : RMS_LONGEST_RECORD;
}

static VmsStatus extend(RmsFile *file, uint8_t area, uint32_t blocks)
{
    uint64_t total = (uint64_t)rms_describe(file).attributes.allocation + blocks;
    if (total > INT32_MAX)
        return RMS$_ALQ;
    if ((uint64_t)blocks * RMS_BLOCK_SIZE > disk_room(&file->disk))
        return RMS$_FUL;
    file->attributes.allocation = (uint32_t)total;
    file->attributes.areas[area].allocation += blocks;
    return file->organization->save_attributes && file->sharing.is_shared
               ? file->organization->save_attributes(file)
               : RMS$_NORMAL;
}

VmsStatus rms_extend(RmsFile *file, uint8_t area, uint32_t blocks)
{
    if (!file->sharing.writes)
        return RMS$_FAC;
    VmsStatus status = file_enter(file);
    return file_leave(file, vms_succeeded(status) ? extend(file, area, blocks) : status);
}

VmsStatus rms_verify(RmsFile *file, Buffer *problem)
{
    VmsStatus status = file_enter(file);
    if (vms_succeeded(status) && file->database)
        status = file->organization->verify(file, problem);
    return file_leave(file, status);
}
