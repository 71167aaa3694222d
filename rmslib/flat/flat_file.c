/* Decides whether a side file is to be believed, and keeps it in step with its file. */
#include "rmslib/flat/flat_file.h"

#include <unistd.h>

#include "rmslib/flat/framing.h"
#include "rmslib/flat/relative.h"
#include "rmslib/host/hash.h"
#include "rmslib/host/prologue_block.h"

enum {
    SAMPLE_SIZE = 64 << 10
};

static const RmsAttributes linux_text = {
    .format = FAB$C_STMLF,
    .record_attributes = FAB$M_CR,
    .area_count = 1,
};

static Text bytes_at(RmsFile *file, uint64_t offset, size_t most)
{
    Text bytes;
    disk_view(&file->disk, offset, most, &bytes);
    return text_slice(bytes, 0, most);
}

/* Both ends are enough to know a file by, and cost the same at any size. But the offsets of
 * irregular records are only right if nothing at all has moved. */
static uint64_t fingerprint(RmsFile *file, uint64_t length)
{
    uint64_t hash = length;
    for (uint64_t offset = 0; offset < length; offset += SAMPLE_SIZE) {
        if (offset && offset + SAMPLE_SIZE < length && !file->side.irregulars.count)
            offset = length - SAMPLE_SIZE;
        size_t size = length - offset < SAMPLE_SIZE ? (size_t)(length - offset) : SAMPLE_SIZE;
        hash = hash_bytes(hash, bytes_at(file, offset, size));
    }
    return hash;
}

/* All relative files begin alike, so their head is the first cell. */
static uint64_t head_offset(const RmsFile *file)
{
    return file->attributes.organization == FAB$C_REL ? RMS_BLOCK_SIZE : 0;
}

static bool has_same_head(RmsFile *file)
{
    const Seal *seal = &file->side.seal;
    uint64_t offset = head_offset(file);
    if (!file->disk.size || !seal->length)
        return false;
    Text head = bytes_at(file, offset, SIDE_HEAD_SIZE);
    head = text_slice(head, 0, seal->length > offset ? seal->length - offset : 0);
    return memcmp(head.start, seal->head, head.length) == 0;
}

bool flat_file_is_text(RmsFile *file)
{
    Text sample = bytes_at(file, 0, SAMPLE_SIZE);
    for (size_t i = 0; i < sample.length; i++) {
        uint8_t byte = (uint8_t)sample.start[i];
        if (byte < ' ' && (byte < '\t' || byte > '\r') && byte != '\033')
            return false;
    }
    return true;
}

static bool is_lines_of_text(RmsFile *file)
{
    Text sample = bytes_at(file, 0, SAMPLE_SIZE);
    return memchr(sample.start, '\n', sample.length) && flat_file_is_text(file);
}

/* A writer that died left no seal, so only the content can tell whether the file is still its. */
static bool is_abandoned_file(RmsFile *file)
{
    if (attributes_are_stream(&file->attributes) || !is_lines_of_text(file))
        return true;
    return file->attributes.organization == FAB$C_SEQ &&
           framing_sound_length(file) == file->disk.size;
}

/* A binary file that was cut, patched or added to keeps its format, so that the damage shows as an
 * error and not as lines of rubbish. A stream file keeps it only if it was merely added to. */
static bool is_sealed_file(RmsFile *file)
{
    const Seal *seal = &file->side.seal;
    bool is_intact =
        file->disk.size >= seal->length && fingerprint(file, seal->length) == seal->fingerprint;
    file->is_stale = !is_intact || file->disk.size != seal->length;
    if (!file->is_stale)
        return true;
    if (attributes_are_stream(&file->attributes))
        return is_intact && seal->length && file->attributes.format != FAB$C_STMCR;
    return has_same_head(file) && !is_lines_of_text(file);
}

VmsStatus flat_file_check_sequential(RmsFile *file)
{
    if (relative_is_recognised(&file->disk))
        return RMS$_ORG;
    return prologue_is_indexed(&file->disk) ? RMS$_SUPPORT : RMS$_NORMAL;
}

static VmsStatus take_as_text(RmsFile *file)
{
    file->attributes = linux_text;
    bool is_for_records = !file_is_only_blocks(file) && !(file->options & FAB$M_UFO);
    return is_for_records ? flat_file_check_sequential(file) : RMS$_NORMAL;
}

static VmsStatus discard_side(RmsFile *file)
{
    VmsStatus status = take_as_text(file);
    if (vms_succeeded(status) && file->sharing.writes && side_exists(&file->side))
        unlink(file->side.disk.path);
    side_close(&file->side);
    file->is_stale = true;
    return status;
}

VmsStatus flat_file_recall(RmsFile *file)
{
    VmsStatus status = side_load(&file->side, &file->disk, &file->attributes);
    if (status == RMS$_FNF)
        return take_as_text(file);
    if (status == RMS$_IFA && (is_lines_of_text(file) || !file->disk.size))
        return discard_side(file);
    if (!vms_succeeded(status))
        return status;

    bool is_sealed = file->side.seal.is_set;
    if (!sharing_has_other_writer(&file->sharing)) {
        if (!(is_sealed ? is_sealed_file(file) : is_abandoned_file(file)))
            return discard_side(file);
        file->was_abandoned = !is_sealed;
    }
    return side_catch_up(&file->side, &file->disk, &file->attributes);
}

static bool needs_side(const RmsFile *file)
{
    const RmsAttributes *attributes = &file->attributes;
    return side_exists(&file->side) || file->has_given_history ||
           attributes->format != linux_text.format ||
           attributes->record_attributes != linux_text.record_attributes ||
           attributes->record_size || attributes->allocation || attributes->extension ||
           attributes->global_buffers || attributes->version_limit;
}

VmsStatus flat_file_begin_writing(RmsFile *file)
{
    file->side.seal = (Seal){0};
    return needs_side(file) ? side_save(&file->side, &file->disk, &file->attributes) : RMS$_NORMAL;
}

VmsStatus flat_file_keep_side(RmsFile *file)
{
    return side_exists(&file->side) ? RMS$_NORMAL
                                    : side_save(&file->side, &file->disk, &file->attributes);
}

/* Another writer of a plain text file may have had to make a side file meanwhile. */
static VmsStatus catch_up(RmsFile *file)
{
    disk_refresh(&file->disk);
    RmsAttributes theirs;
    bool has_refused_one = file->is_stated || (file->is_stale && !file->sharing.writes);
    if (!side_exists(&file->side) && !has_refused_one &&
        !vms_succeeded(side_load(&file->side, &file->disk, &theirs)))
        side_close(&file->side);
    return side_catch_up(&file->side, &file->disk, &file->attributes);
}

VmsStatus flat_file_enter(RmsFile *file)
{
    return file->sharing.is_shared ? catch_up(file) : RMS$_NORMAL;
}

VmsStatus flat_file_flush(RmsFile *file)
{
    VmsStatus status = disk_sync(&file->disk);
    return side_exists(&file->side) ? status_first(status, disk_sync(&file->side.disk)) : status;
}

static void seal(RmsFile *file)
{
    Seal *seal = &file->side.seal;
    *seal = (Seal){true, file->disk.size, fingerprint(file, file->disk.size)};
    Text head = bytes_at(file, head_offset(file), SIDE_HEAD_SIZE);
    memcpy(seal->head, head.start, head.length);
}

/* The data is safe before the seal vouches for it. With FOP=UFO the writing is yet to come. */
VmsStatus flat_file_close(RmsFile *file)
{
    if (!file->sharing.writes)
        return RMS$_NORMAL;
    VmsStatus status = disk_sync(&file->disk);
    file->disk.pending.length = 0;
    status = status_first(status, catch_up(file));
    if (!needs_side(file))
        return status;
    file->side.seal = (Seal){0};
    if (!sharing_has_other_writer(&file->sharing) && !(file->options & FAB$M_UFO))
        seal(file);
    status = status_first(status, side_save(&file->side, &file->disk, &file->attributes));
    return status_first(status, flat_file_flush(file));
}
