/* Other tools copy, edit and replace data files, and leave the recorded attributes as they were. So
 * the side file and the carried copy are each compared with the content before use. If neither
 * matches, the format is guessed from the content. An uncertain guess is a doubt (RmsDoubt): the
 * user is told, no record may be written, and the recorded attributes are left unchanged. */
#include "rmslib/flat/recall.h"

#include <stdio.h>

#include "rmslib/fdl/fdl.h"
#include "rmslib/flat/framing.h"
#include "rmslib/flat/relative.h"
#include "rmslib/flat/seal.h"
#include "rmslib/host/prologue_block.h"
#include "rmslib/side/carried.h"

enum {
    RECORDS_TRIED = 2000 /* to see whether a content fits a format */
};

const RmsAttributes recall_linux_text = {
    .format = FAB$C_STMLF,
    .record_attributes = FAB$M_CR,
    .area_count = 1,
};

/* Most files are text, and a small part shows that. */
VmsStatus recall_sample(RmsFile *file, Sample *sample)
{
    Disk *disk = &file->disk;
    *sample = (Sample){TEXT(""), disk->size};
    VmsStatus status = disk_view_part(disk, 0, RECOGNISE_TEXT_SIZE, &sample->first);
    if (vms_succeeded(status) && disk->size > RECOGNISE_TEXT_SIZE &&
        !recognise_is_lines(sample->first)) {
        Text last;
        status = disk_view(disk, disk->size - 1, 1, &last);
        sample->last = last.length ? last.start[0] : '\0';
        return vms_succeeded(status)
                   ? disk_view_part(disk, 0, RECOGNISE_SAMPLE_SIZE, &sample->first)
                   : status;
    }
    if (sample->first.length)
        sample->last = sample->first.start[sample->first.length - 1];
    return status;
}

VmsStatus recall_check_sequential(RmsFile *file)
{
    Text block;
    VmsStatus status = disk_view(&file->disk, 0, RMS_BLOCK_SIZE, &block);
    if (!vms_succeeded(status))
        return status;
    if (relative_is_prologue(block))
        return RMS$_ORG;
    return prologue_is_of_indexed(block) ? RMS$_SUPPORT : RMS$_NORMAL;
}

/* The content against recorded attributes */

typedef struct {
    bool is_lines; /* of text */
    bool fits;     /* it can be read with those attributes */
} Content;

static VmsStatus examine(RmsFile *file, const RmsAttributes *attributes, Content *content)
{
    Sample sample;
    VmsStatus status = recall_sample(file, &sample);
    Text first = sample.first;
    size_t size = attributes->record_size;
    *content = (Content){.is_lines = recognise_is_lines(first)};
    if (attributes->organization == FAB$C_REL) {
        content->fits = relative_is_prologue(first);
    } else if (attributes->format == FAB$C_STMCR) {
        content->fits = !content->is_lines;
    } else if (vms_succeeded(status) && !attributes_are_stream(attributes)) {
        /* Fixed records may be lines themselves. */
        content->is_lines &= attributes->format != FAB$C_FIX ||
                             memchr(first.start, '\n', first.length) != first.start + size - 1;
        uint64_t whole;
        file->attributes = *attributes;
        status = framing_whole_length(file, 0, RECORDS_TRIED, &whole);
        content->fits = whole == file->disk.size;
    }
    return status;
}

/* Judges a side file that a writer has not closed. Its seal proves nothing if the writer changed
 * records in place or began with an empty file. Then only the content can show that another tool
 * has replaced the data. */
static VmsStatus judge_unclosed(RmsFile *file, Recorded *recorded, SealCheck check)
{
    const SideHeader *header = &recorded->side.header;
    if (file->disk.size < header->seal.length || (header->state == SIDE_EMPTY && file->disk.size) ||
        (header->state == SIDE_APPENDING && !check.is_intact))
        return RMS$_NORMAL;
    Content content = {0};
    VmsStatus status =
        (check.is_intact && header->seal.length) || attributes_are_stream(&recorded->attributes)
            ? RMS$_NORMAL
            : examine(file, &recorded->attributes, &content);
    if (!content.is_lines || content.fits)
        recorded->match = MATCH_OPEN;
    return status;
}

static VmsStatus judge(RmsFile *file, Recorded *recorded, bool has_writer)
{
    const SideHeader *header = &recorded->side.header;
    recorded->match = header->state != SIDE_CLOSED && has_writer ? MATCH_OPEN : MATCH_CHANGED;
    if (recorded->match == MATCH_OPEN)
        return RMS$_NORMAL;
    SealCheck check;
    VmsStatus status = seal_check(&recorded->side, &file->disk, &recorded->attributes, &check);
    recorded->has_same_head = check.has_same_head;
    if (vms_succeeded(status) && header->state != SIDE_CLOSED)
        return judge_unclosed(file, recorded, check);
    if (check.is_intact && file->disk.size == header->seal.length)
        recorded->match = MATCH_EXACT;
    else if (check.is_intact && header->seal.length && !header->padding)
        recorded->match = MATCH_GROWN;
    return status;
}

/* The carried copy stays with the inode, so it is preferred, unless the side file matches exactly
 * or was left open by a later writer of the same file. */
static bool is_carried_better(const RmsFile *file, const Recorded *side, const Recorded *carried)
{
    const RmsHistory *one = &side->attributes.history, *other = &carried->attributes.history;
    if (side->match != MATCH_NONE && one->created == other->created &&
        one->revised == other->revised && side->match == MATCH_OPEN)
        return false;
    if (carried->match == side->match)
        return one->created != other->created && (side->match != MATCH_EXACT || !file->disk.size);
    return carried->match > side->match || (!file->disk.size && carried->match == MATCH_OPEN);
}

static VmsStatus find(RmsFile *file, Recorded *recorded, bool has_writer)
{
    VmsStatus status = side_load(&recorded->side, &file->disk, &recorded->attributes);
    if (vms_succeeded(status) && side_exists(&recorded->side))
        status = judge(file, recorded, has_writer);
    if (status == RMS$_IFA) {
        side_close(&recorded->side);
        recorded->match = MATCH_NONE;
        recorded->is_damaged = true;
    } else if (!vms_succeeded(status) || (recorded->match == MATCH_EXACT && file->disk.size)) {
        return status;
    }

    Recorded carried = {side_none(file->sharing.writes)};
    status = carried_load(&carried.side, &file->disk, &carried.attributes);
    if (vms_succeeded(status))
        status = judge(file, &carried, has_writer);
    if (vms_succeeded(status) && is_carried_better(file, recorded, &carried)) {
        carried.is_damaged = recorded->is_damaged;
        file->has_foreign_side = side_exists(&recorded->side) || recorded->is_damaged;
        side_close(&recorded->side);
        *recorded = carried;
    } else {
        side_close(&carried.side);
    }
    recorded->is_carried = vms_succeeded(status);
    return status == RMS$_FNF ? RMS$_NORMAL : status;
}

VmsStatus recall_recorded(RmsFile *file, Recorded *recorded)
{
    *recorded = (Recorded){side_none(file->sharing.writes)};
    VmsStatus status = sharing_check_no_writer(&file->sharing);
    bool has_writer = status == RMS$_FLK;
    if (vms_succeeded(status) || has_writer)
        status = find(file, recorded, has_writer);
    file->was_abandoned = recorded->match == MATCH_OPEN && !has_writer;
    return status;
}

/* Deciding */

static void doubt_change(RmsFile *file, RmsRemedy remedy, bool forbids_writing)
{
    RmsDoubt *doubt = &file->doubt;
    *doubt = (RmsDoubt){.remedy = remedy, .forbids_writing = forbids_writing};
    snprintf(doubt->problem, sizeof doubt->problem,
             "another tool has changed the file since its attributes were recorded; reading it as "
             "%s records",
             fdl_keyword_name(fdl_formats, file->attributes.format));
}

/* For a file with no recorded attributes. Block I/O needs no format, so it is never refused. */
static VmsStatus take_as_bare(RmsFile *file)
{
    bool is_for_records = !file_is_only_blocks(file) && !(file->options & FAB$M_UFO);
    Sample sample;
    VmsStatus status = recall_sample(file, &sample);
    Recognition recognition = recognise(sample);
    file->attributes =
        (RmsAttributes){FAB$C_SEQ, recognition.format, recognition.record_attributes};
    attributes_complete(&file->attributes);
    file->doubt = recognition.doubt;
    file->is_recognised = recognition.format != FAB$C_STMLF;
    file->side.header.is_assumed = recognition.doubt.problem[0];
    return vms_succeeded(status) && is_for_records ? recall_check_sequential(file) : status;
}

static VmsStatus take_as_recorded(RmsFile *file, Recorded *recorded)
{
    file->attributes = recorded->attributes;
    file->side = recorded->side;
    recorded->side = side_none(false);
    const SideHeader *header = &file->side.header;
    if (header->is_without_list)
        file->doubt = (RmsDoubt){
            "its hidden .rms file is missing, so a record with a line end in it is read as two",
            .remedy = RMS_REMEDY_CONFIRM, .forbids_writing = true};
    if (!header->is_assumed)
        return RMS$_NORMAL;
    Sample sample;
    VmsStatus status = recall_sample(file, &sample);
    file->doubt = recognise(sample).doubt;
    return status;
}

/* Whether records stored with these attributes would be misread as Linux text. */
static bool differs_from_text(const Recorded *recorded)
{
    return recorded->is_damaged || recorded->attributes.format != FAB$C_STMLF ||
           recorded->attributes.record_attributes != FAB$M_CR ||
           side_may_have_irregulars(&recorded->side);
}

/* For content that is unrelated to the recorded attributes. A writer will replace them. */
static VmsStatus take_as_replaced(RmsFile *file, const Recorded *recorded)
{
    VmsStatus status = take_as_bare(file);
    file->has_foreign_side = true;
    if (!file->doubt.problem[0] && differs_from_text(recorded))
        doubt_change(file, RMS_REMEDY_NONE, false);
    return status;
}

/* A file that was cut or patched keeps its format, so that the damage shows as an error and not as
 * lines of rubbish. */
static VmsStatus take_as_changed(RmsFile *file, Recorded *recorded)
{
    const RmsAttributes *attributes = &recorded->attributes;
    bool is_grown = recorded->match == MATCH_GROWN, has_same_head = recorded->has_same_head;
    if (attributes_are_stream(attributes) && attributes->format != FAB$C_STMCR)
        return is_grown ? take_as_recorded(file, recorded) : take_as_replaced(file, recorded);
    Content content;
    VmsStatus status = examine(file, attributes, &content);
    if (!vms_succeeded(status))
        return status;
    if (!is_grown && !content.fits && (content.is_lines || !has_same_head))
        return take_as_replaced(file, recorded);
    if (!is_grown && content.is_lines) {
        file->attributes = recall_linux_text;
        doubt_change(file, RMS_REMEDY_CONFIRM, true);
        return status;
    }

    bool is_patched = has_same_head && file->disk.size == recorded->side.header.seal.length;
    recorded->side.header = (SideHeader){.version = SIDE_VERSION, .state = SIDE_CLOSED};
    status = take_as_recorded(file, recorded);
    if (!is_grown || !content.fits)
        doubt_change(file, RMS_REMEDY_CONFIRM, !is_patched || !content.fits);
    if (!is_grown) {
        file->has_foreign_side = true;
        side_close(&file->side);
    }
    return status;
}

/* A file truncated to nothing keeps its carried attributes, since any format fits no content. */
static VmsStatus take_as_emptied(RmsFile *file, Recorded *recorded)
{
    if (!recorded->is_carried)
        return take_as_replaced(file, recorded);
    file->attributes = recorded->attributes;
    file->has_foreign_side = file->has_given_history = true;
    return RMS$_NORMAL;
}

static VmsStatus take_as_damaged(RmsFile *file, const Recorded *recorded)
{
    Sample sample;
    VmsStatus status = recall_sample(file, &sample);
    if (!vms_succeeded(status))
        return status;
    if (!sample.size || recognise_is_lines(sample.first))
        return take_as_replaced(file, recorded);
    file_say(file, "its hidden .rms file is damaged; state its format with 'macro32 rms set'");
    return RMS$_IFA;
}

/* Of an indexed file in VMS's own layout, only the records' format and the history are recorded. */
static VmsStatus take_as_vms_indexed(RmsFile *file, const Recorded *recorded)
{
    VmsStatus status = take_as_bare(file);
    file->has_foreign_side = true;
    if (status == RMS$_SUPPORT && recorded->match >= MATCH_OPEN)
        file->attributes = recorded->attributes;
    return status;
}

static VmsStatus decide(RmsFile *file, Recorded *recorded)
{
    if (recorded->match != MATCH_NONE && recorded->attributes.organization == FAB$C_IDX)
        return take_as_vms_indexed(file, recorded);
    if (recorded->match >= MATCH_OPEN)
        return take_as_recorded(file, recorded);
    if (recorded->match == MATCH_NONE && !recorded->is_damaged)
        return take_as_bare(file);
    file->is_stale = true;
    if (recorded->match == MATCH_NONE)
        return take_as_damaged(file, recorded);
    return file->disk.size ? take_as_changed(file, recorded) : take_as_emptied(file, recorded);
}

VmsStatus recall_attributes(RmsFile *file)
{
    Recorded recorded;
    VmsStatus status = recall_recorded(file, &recorded);
    if (vms_succeeded(status))
        status = decide(file, &recorded);
    side_close(&recorded.side);
    if (status == RMS$_ORG && file->listener)
        file_say(file, "this is a relative file without its attributes; copy the original's hidden "
                       ".rms file too, or describe it with 'macro32 rms set FILE --fdl FDL'");
    return status;
}
