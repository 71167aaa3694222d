#include "runtime/io/file_access.h"

#include "rmslib/names/directory.h"
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"

ChannelFile file_access_hand_over(RmsFile *engine, bool is_writable)
{
    RmsAttributes attributes = rms_describe(engine).attributes;
    return (ChannelFile){rms_hand_over(engine),
                         attributes.allocation,
                         is_writable,
                         attributes.organization | attributes.format,
                         attributes.record_attributes,
                         attributes.record_size,
                         attributes.history};
}

/* The file system's status for one of RMS's. */
static VmsStatus system_status(VmsStatus status)
{
    return vms_succeeded(status) ? SS$_NORMAL
           : status == RMS$_FNF  ? SS$_NOSUCHFILE
           : status == RMS$_PRV  ? SS$_NOPRIV
           : status == RMS$_FLK  ? SS$_ACCONFLICT
                                 : SS$_DRVERR;
}

static RmsOpening opening_for(uint32_t control)
{
    uint8_t sharing = control & FIB$M_NOREAD    ? FAB$M_NIL
                      : control & FIB$M_NOWRITE ? FAB$M_SHRGET
                                                : FAB$M_SHRGET | FAB$M_SHRPUT | FAB$M_UPI;
    return (RmsOpening){FAB$M_BIO | FAB$M_GET | (control & FIB$M_WRITE ? FAB$M_PUT : 0), sharing,
                        FAB$M_UFO};
}

VmsStatus file_access_by_id(Call *call, const IoRequest *io, ChannelFile *file)
{
    Text fib = guest_optional_string(call, io->p1);
    FileId id, directory = {0};
    if (fib.length < FIB$W_FID + sizeof id)
        return SS$_BADPARAM;
    memcpy(&id, fib.start + FIB$W_FID, sizeof id);
    if (fib.length >= FIB$W_DID + sizeof directory)
        memcpy(&directory, fib.start + FIB$W_DID, sizeof directory);
    if (io->p2 && !file_ids_equal(directory, (FileId){0}))
        return call_unsupported(call, "looking a name up in a directory with IO$_ACCESS");

    uint32_t control = io->modifiers & IO$M_ACCESS ? bytes_load32(fib.start + FIB$L_ACCTL) : 0;
    RmsOpening opening = opening_for(control);
    FoundFile found;
    RmsFile *engine;
    VmsStatus status = names_find_by_id(runtime_names(call->runtime), id, &found);
    if (!vms_succeeded(status))
        return system_status(status);
    bool is_file = !found.is_directory && !found.is_pipe;
    if (is_file)
        status =
            names_open(runtime_names(call->runtime), &found, &opening, &engine, &(bool){false});
    found_file_free(&found);
    if (!is_file)
        return call_unsupported(call, "IO$_ACCESS on a directory or a pipe");
    if (!vms_succeeded(status))
        return system_status(status);
    *file = file_access_hand_over(engine, control & FIB$M_WRITE);
    rms_close(engine);
    return file->descriptor < 0 ? SS$_NOIOCHAN : SS$_NORMAL;
}
