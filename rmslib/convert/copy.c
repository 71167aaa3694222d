#include "rmslib/convert/copy.h"

#include <assert.h>

#include "rmslib/rules.h"

VmsStatus copy_begin(Copy *copy, RmsFile *output, CopyOptions options)
{
    *copy = (Copy){.attributes = rms_describe(output).attributes, .options = options};
    bool goes_to_end = options.mode != COPY_NEW && copy->attributes.organization != FAB$C_IDX;
    return rms_connect(output, goes_to_end ? RAB$M_EOF : 0, 0, &copy->stream);
}

/* Fills in `control`, and gives the data. */
static Text place_control(Copy *copy, const RmsRecord *record, uint8_t *control)
{
    size_t room = rms_control_bytes(copy->stream);
    Text kept = record->control, data = record->data;
    if (copy->options.moves_control && kept.length && !room) {
        buffer_append_text(&copy->fitted, kept);
        buffer_append_text(&copy->fitted, data);
        return buffer_text(&copy->fitted);
    }
    if (copy->options.moves_control && !kept.length) {
        kept = text_slice(data, 0, room);
        data = text_slice(data, room, SIZE_MAX);
    }
    for (size_t i = 0; i < room; i++)
        control[i] = i < kept.length ? (uint8_t)kept.start[i] : 0;
    return data;
}

static Text fit(Copy *copy, Text data)
{
    size_t size = copy->attributes.record_size;
    if (copy->options.truncates)
        data = text_slice(data, 0, attributes_longest_record(&copy->attributes));
    if (!copy->options.pads || copy->attributes.format != FAB$C_FIX || data.length >= size)
        return data;
    if (!copy->fitted.length)
        buffer_append_text(&copy->fitted, data);
    buffer_fill(&copy->fitted, (char)copy->options.pad_byte, size - data.length);
    return buffer_text(&copy->fitted);
}

VmsStatus copy_put(Copy *copy, const RmsRecord *record)
{
    uint8_t organization = copy->attributes.organization, control[UINT8_MAX];
    bool keeps_number =
        organization == FAB$C_REL && record->number && copy->options.mode != COPY_APPEND;
    copy->fitted.length = 0;
    RmsRequest request = {
        .mode = organization == FAB$C_IDX || keeps_number ? RAB$C_KEY : RAB$C_SEQ,
        .key = &record->number,
        .data = fit(copy, place_control(copy, record, control)),
        .control = control,
    };
    copy->processed++;
    copy->last_length = request.data.length;
    RmsRecord put;
    VmsStatus status = rms_put(copy->stream, &request, &put);
    if (!vms_succeeded(status))
        return status;
    if (copy->options.can_undo && (organization != FAB$C_SEQ || !copy->written))
        ARRAY_PUSH(&copy->added, put.address);
    copy->written++;
    return status;
}

bool copy_is_exception(VmsStatus status)
{
    return status == RMS$_RSZ || status == RMS$_DUP || status == RMS$_KEY || status == RMS$_REX ||
           status == RMS$_MRN;
}

RmsAttributes copy_exceptions_attributes(const RmsAttributes *input)
{
    return (RmsAttributes){
        .organization = FAB$C_SEQ,
        .format = input->format == FAB$C_VFC ? FAB$C_VFC : FAB$C_VAR,
        .record_attributes = input->record_attributes & (FAB$M_CR | FAB$M_FTN | FAB$M_PRN),
        .control_size = input->control_size,
    };
}

VmsStatus copy_reject(Copy *copy, RmsStream *exceptions, const RmsRecord *record)
{
    copy->rejected++;
    if (!exceptions)
        return RMS$_NORMAL;
    uint8_t control[UINT8_MAX] = {0};
    if (record->control.length)
        memcpy(control, record->control.start, record->control.length);
    return rms_put(exceptions, &(RmsRequest){.data = record->data, .control = control},
                   &(RmsRecord){0});
}

VmsStatus copy_undo(Copy *copy)
{
    assert(copy->options.can_undo);
    for (; copy->added.count; copy->added.count--) {
        RmsRecord record;
        VmsStatus status = rms_get(
            copy->stream, &(RmsRequest){RAB$C_RFA, .address = *ARRAY_LAST(&copy->added)}, &record);
        if (vms_succeeded(status))
            status = copy->attributes.organization == FAB$C_SEQ ? rms_truncate(copy->stream)
                                                                : rms_delete(copy->stream, &record);
        if (!vms_succeeded(status))
            return status;
    }
    copy->written = 0;
    return RMS$_NORMAL;
}

void copy_end(Copy *copy)
{
    buffer_free(&copy->fitted);
    ARRAY_FREE(&copy->added);
}
