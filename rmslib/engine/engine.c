#include "rmslib/engine/engine.h"

#include <stdio.h>

#include "base/bytes.h"

void file_say(const RmsFile *file, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_format_list(&text, format, arguments);
    va_end(arguments);
    if (file->listener)
        file->listener(file->context, file->disk.path, buffer_string(&text));
    else
        fprintf(stderr, "macro32: %s: %s\n", file->disk.path, buffer_string(&text));
    buffer_free(&text);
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
        status = file->organization->leave(file, status);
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
