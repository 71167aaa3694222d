#include "rmslib/engine/engine.h"

#include <stdio.h>

#include "base/bytes.h"
#include "base/printable.h"
#include "rmslib/host/erasure.h"

void file_say(const RmsFile *file, const char *format, ...)
{
    Buffer text = {0}, path = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(&text, format, arguments);
    va_end(arguments);
    printable_append(&path, text_of(file->disk.path));
    if (file->listener)
        file->listener(file->context, buffer_string(&path), buffer_string(&text));
    else
        fprintf(stderr, "macro32: %s: %s\n", buffer_string(&path), buffer_string(&text));
    buffer_free(&path);
    buffer_free(&text);
}

char *rms_doubt_text(const RmsDoubt *doubt, bool takes_options)
{
    const char *problem = doubt->problem, *options = doubt->options;
    switch (doubt->remedy) {
    case RMS_REMEDY_STATE:
        return takes_options
                   ? memory_format("%s; try %s, which 'macro32 rms set' can record", problem,
                                   options)
                   : memory_format("%s; state its format, as in 'macro32 rms set FILE %s'", problem,
                                   options);
    case RMS_REMEDY_CONFIRM:
        return memory_format("%s; run 'macro32 rms set FILE' with --as-recorded if its attributes "
                             "still hold, or else with --format",
                             problem);
    case RMS_REMEDY_COPY:
        return takes_options
                   ? memory_format("%s; %s reads it as plain text", problem, options)
                   : memory_format("%s; 'macro32 rms convert %s FILE NEW' copies it as plain text",
                                   problem, options);
    default:
        return memory_copy_string(problem);
    }
}

void file_say_doubt(RmsFile *file)
{
    if (!file->doubt.problem[0] || file->has_said_doubt || !file->listener)
        return;
    char *text = rms_doubt_text(&file->doubt, false);
    file_say(file, "%s", text);
    free(text);
    file->has_said_doubt = true;
}

VmsStatus file_heed_doubt(RmsFile *file, bool writes)
{
    if (!writes || !file->doubt.forbids_writing) {
        file_say_doubt(file);
        return RMS$_NORMAL;
    }
    if (!file->has_said_refusal) {
        char *text = rms_doubt_text(&file->doubt, false);
        file_say(file, "no record is written while its format is in doubt: %s", text);
        free(text);
    }
    file->has_said_doubt = file->has_said_refusal = true;
    return RMS$_IFA;
}

static void say_loss(RmsFile *file, const char *what, const char *consequence)
{
    if (!file->has_said_loss)
        file_say(file, "another tool has %s it while it was open, so %s", what, consequence);
    file->has_said_loss = true;
}

static VmsStatus explain(RmsFile *file, VmsStatus status)
{
    if (status == RMS$_CHK && file->disk.was_overwritten)
        say_loss(file, "changed",
                 file->sharing.writes ? "nothing more is written, and earlier records may be lost"
                                      : "it cannot be read further");
    return status;
}

VmsStatus file_confirm_stored(RmsFile *file, VmsStatus status)
{
    if (!vms_succeeded(status) || !file->sharing.writes || !file->disk.had_name)
        return explain(file, status);
    status = erasure_check(file->disk.descriptor);
    if (status != RMS$_FNF)
        return status;
    say_loss(file, "removed, replaced or moved", "what was written since then is lost");
    return RMS$_WER;
}

VmsStatus file_enter(RmsFile *file)
{
    VmsStatus status = file->sharing.is_shared ? sharing_enter(&file->sharing) : RMS$_NORMAL;
    return vms_succeeded(status) ? file->organization->enter(file) : status;
}

VmsStatus file_leave(RmsFile *file, VmsStatus status)
{
    bool is_shared = file->sharing.is_shared;
    if (file->organization->leave && (!is_shared || file->sharing.is_inside))
        status = explain(file, file->organization->leave(file, status));
    return is_shared ? status_first(status, sharing_leave(&file->sharing)) : status;
}

uint64_t record_id(const RmsFile *file, RmsAddress address)
{
    if (file->attributes.organization != FAB$C_SEQ)
        return (uint64_t)address.offset << 32 | address.block;
    return address.block && address.offset < RMS_BLOCK_SIZE
               ? (uint64_t)(address.block - 1) * RMS_BLOCK_SIZE + address.offset
               : UINT64_MAX;
}

VmsStatus record_number(const RmsRequest *request, uint64_t *number)
{
    if (request->key_size && request->key_size != RECORD_NUMBER_SIZE)
        return RMS$_KSZ;
    if (!request->key)
        return RMS$_KBF;
    *number = bytes_load32(request->key);
    return *number && *number <= INT32_MAX ? RMS$_NORMAL : RMS$_KEY;
}

void record_append_control(RmsFile *file, const RmsRequest *request, Text old)
{
    size_t size = file->attributes.control_size;
    if (request->control)
        buffer_append(&file->scratch, request->control, size);
    else if (old.length)
        buffer_append_text(&file->scratch, old);
    else if (size)
        buffer_fill(&file->scratch, 0, size);
}
