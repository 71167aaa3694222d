#include "runtime/utilities/named_file.h"

#include "runtime/core/callback.h"
#include "runtime/core/guest.h"
#include "runtime/rtl/files/finder.h"

static void close_at_end(void *file)
{
    named_file_close(file);
}

NamedFile *named_file_prepare(Call *call, Text name, Text defaults)
{
    NamedFile *file = call_scratch(call, sizeof *file);
    *file = (NamedFile){call, finder_push(call, name, defaults, TEXT(""))};
    call_defer(call, close_at_end, file);
    return file;
}

static VmsStatus call_service(NamedFile *file, const char *service, uint8_t access)
{
    Call *call = file->call;
    guest_set_byte(call, file->fab + FAB$B_FAC, access);
    VmsStatus status = call_routine(call, service, LONGWORDS(file->fab));
    if (!vms_succeeded(status))
        return status;
    file->open = session_file(session_of(call->runtime), guest_word(call, file->fab + FAB$W_IFI));
    if (!file->open)
        return RMS$_IFI;
    file->open->is_held = true;
    return status;
}

VmsStatus named_file_open(NamedFile *file, uint8_t access)
{
    return call_service(file, "SYS$OPEN", access);
}

VmsStatus named_file_create(NamedFile *file, uint8_t access)
{
    return call_service(file, "SYS$CREATE", access);
}

VmsStatus named_file_connect(NamedFile *file, uint8_t key_number)
{
    if (file->open->engine)
        return rms_connect(file->open->engine, 0, key_number, &file->stream);
    uint8_t rab[RAB$C_BLN] = {RAB$C_BID, RAB$C_BLN};
    bytes_store32(rab + RAB$L_FAB, file->fab);
    bytes_store32(rab + RAB$L_UBF, call_push(file->call, NULL, RMS_LONGEST_RECORD));
    bytes_store16(rab + RAB$W_USZ, RMS_LONGEST_RECORD);
    file->rab = call_push(file->call, rab, sizeof rab);
    return call_routine(file->call, "SYS$CONNECT", LONGWORDS(file->rab));
}

VmsStatus named_file_get(NamedFile *file, RmsRecord *record)
{
    Call *call = file->call;
    if (file->stream)
        return rms_get(file->stream, &(RmsRequest){0}, record);
    VmsStatus status = call_routine(call, "SYS$GET", LONGWORDS(file->rab));
    *record = (RmsRecord){guest_text(call, guest_long(call, file->rab + RAB$L_UBF),
                                     guest_word(call, file->rab + RAB$W_RSZ))};
    return status;
}

VmsStatus named_file_put(NamedFile *file, Text record)
{
    Call *call = file->call;
    if (file->stream)
        return rms_put(file->stream, &(RmsRequest){.data = record}, &(RmsRecord){0});
    if (record.length > RMS_LONGEST_RECORD)
        return RMS$_RSZ;
    Address buffer = guest_long(call, file->rab + RAB$L_UBF);
    guest_write(call, buffer, record.start, record.length);
    guest_set_long(call, file->rab + RAB$L_RBF, buffer);
    guest_set_word(call, file->rab + RAB$W_RSZ, record.length);
    return call_routine(call, "SYS$PUT", LONGWORDS(file->rab));
}

VmsStatus named_file_close(NamedFile *file)
{
    OpenFile *open = file->open;
    file->open = NULL;
    return open ? session_close(session_of(file->call->runtime), open) : RMS$_NORMAL;
}

Text named_file_name(const NamedFile *file)
{
    return finder_best_name(file->call, file->fab);
}

VmsStatus named_file_fail(const NamedFile *file, bool signals, VmsStatus status, VmsStatus cause)
{
    Call *call = file->call;
    if (!signals)
        return status;
    bool is_from_service = guest_long(call, file->fab + FAB$L_STS) == cause;
    call_signal(call, LONGWORDS(status, 1, call_push_string(call, named_file_name(file)), cause,
                                is_from_service ? guest_long(call, file->fab + FAB$L_STV) : 0));
    return status;
}
