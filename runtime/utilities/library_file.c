#include "runtime/utilities/library_file.h"

#include "base/file.h"
#include "runtime/core/guest.h"
#include "vax/vms_all.h"

VmsStatus library_file_read(NamedFile *file, LibraryFile *result)
{
    Call *call = file->call;
    VmsStatus status = named_file_open(file, FAB$M_GET | FAB$M_BIO);
    if (!vms_succeeded(status))
        return status;
    Buffer *bytes = call_buffer(call);
    int error = file->open->engine ? file_read(file->open->found.path, bytes) : 0;
    named_file_close(file);

    const char *mistake = library_read_records(buffer_text(bytes), &result->library);
    if (!error && !mistake) {
        memcpy(result->header, bytes->data, sizeof result->header);
        return SS$_NORMAL;
    }
    library_free(&result->library);
    Text name = named_file_name(file);
    runtime_note(call->runtime, "cannot read the library %.*s: %s", TEXT_ARGS(name),
                 error ? file_error_text(error) : mistake);
    return LBR$_ILLFMT;
}

static void end_controls(void *state)
{
    LibraryControls *all = state;
    for (size_t i = 0; i < COUNT_OF(all->controls); i++)
        library_free(&all->controls[i].file.library);
}

LibraryControls *library_controls(Call *call)
{
    static const RuntimePart part = {sizeof(LibraryControls), end_controls};
    return runtime_part(call->runtime, &part);
}

LibraryControl *library_control(Call *call, bool must_be_open)
{
    LibraryControl *controls = library_controls(call)->controls;
    uint32_t position = guest_long(call, call_argument(call, 1)) - 1;
    if (position >= LBR$C_MAXCTL || !controls[position].is_taken)
        call_return(call, LBR$_ILLCTL);
    if (must_be_open && !controls[position].is_open)
        call_return(call, LBR$_LIBNOTOPN);
    return &controls[position];
}
