/* The services on an open file: $CLOSE, $DISPLAY, $EXTEND, SYS$MODIFY and SYS$RMSRUNDWN. */
#include "runtime/core/descriptor.h"
#include "runtime/core/guest.h"
#include "runtime/rms/attributes.h"
#include "runtime/rms/display.h"
#include "runtime/rms/mailbox.h"
#include "runtime/rms/name_block.h"
#include "runtime/rms/pending.h"
#include "runtime/rms/services.h"

static OpenFile *file_of(Service *service)
{
    OpenFile *file = session_file(service->session, service_word(service, FAB$W_IFI));
    if (!file)
        service_fail(service, RMS$_IFI);
    return file;
}

static XabChain chain_of(Service *service)
{
    return xab_chain(service, service_long(service, FAB$L_XAB));
}

static VmsStatus amend_history(const XabChain *chain, const OpenFile *file)
{
    const Xab *revision = xab_find(chain, XAB$C_RDT);
    if (!revision && !xab_find(chain, XAB$C_PRO))
        return RMS$_NORMAL;
    RmsHistory history = rms_describe(file->engine).attributes.history;
    if (!file->has_given_revision)
        history.revised = vms_time_now();
    history.revision += !file->is_new;
    attributes_amend_history(chain, &history);
    if (revision) {
        xab_set(revision, XAB$Q_RDT, 8, (uint64_t)history.revised);
        xab_set(revision, XAB$W_RVN, 2, history.revision);
    }
    return rms_set_history(file->engine, &history);
}

VmsStatus service_close(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    OpenFile *file = file_of(&service);
    if (session_file_is_busy(service.session, file))
        service_fail(&service, RMS$_ACT);
    VmsStatus amended = RMS$_NORMAL;
    if (file->engine && open_file_is_written(file)) {
        XabChain chain = chain_of(&service);
        amended = amend_history(&chain, file);
    }
    file->disposition |= service_options(&service) & OPEN_FILE_DISPOSITIONS;
    bytes_store16(service.block + FAB$W_IFI, 0);
    uint16_t mailbox = file->mailbox;
    bool was_written = open_file_is_written(file);
    service_require(&service, session_close(service.session, file));
    if (mailbox)
        mailbox_close(call, mailbox, was_written);
    return service_finish(&service, amended);
}

VmsStatus service_display(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    const OpenFile *file = file_of(&service);
    NameBlock names = name_block_of(&service, service.block);
    XabChain chain = chain_of(&service);
    service.block[FAB$B_FAC] = file->access;
    service.block[FAB$B_SHR] = file->sharing;
    name_block_set_found(&names, &file->found);
    return service_finish(&service, attributes_display(&service, &chain, file, false));
}

/* Fills `by_area` with the blocks to add, from the XABALLs or else from FAB$L_ALQ. Returns the
 * total. */
static uint64_t extension_of(Service *service, const RmsAttributes *attributes, uint32_t *by_area)
{
    XabChain chain = chain_of(service);
    by_area[0] = xab_find(&chain, XAB$C_ALL) ? 0 : service_long(service, FAB$L_ALQ);
    uint64_t blocks = by_area[0];
    ARRAY_FOR_EACH (xab, &chain) {
        if (xab->code != XAB$C_ALL)
            continue;
        uint8_t area = attributes_check_area(service, xab);
        if (area && area >= attributes->area_count && attributes->organization == FAB$C_IDX)
            service_fail_with(service, RMS$_AID, area);
        by_area[attributes->organization == FAB$C_IDX ? area : 0] += xab_get(xab, XAB$L_ALQ, 4);
        blocks += xab_get(xab, XAB$L_ALQ, 4);
    }
    return blocks;
}

VmsStatus service_extend(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    const OpenFile *file = file_of(&service);
    if (!file->engine)
        service_fail(&service, RMS$_IOP);
    if (!(file->access & (FAB$M_PUT | FAB$M_UPD)))
        service_fail(&service, RMS$_FAC);
    RmsAttributes attributes = rms_describe(file->engine).attributes;
    uint32_t by_area[RMS_MOST_AREAS] = {0};
    uint64_t blocks = extension_of(&service, &attributes, by_area);
    if (!blocks || blocks > INT32_MAX)
        service_fail(&service, RMS$_ALQ);
    for (size_t area = 0; area < COUNT_OF(by_area); area++)
        if (by_area[area])
            service_require(&service, rms_extend(file->engine, area, by_area[area]));
    service.value = (uint32_t)blocks;
    return service_finish(&service, RMS$_NORMAL);
}

static bool has_streams(const Session *session, const OpenFile *file)
{
    for (const Stream *stream = session_next_stream(session, 0); stream;
         stream = session_next_stream(session, stream->identifier))
        if (stream->file == file)
            return true;
    return false;
}

/* RME$C_SETRFM: the file's bytes stay, and are read in the FAB's format from now on. */
static VmsStatus set_format(Service *service, OpenFile *file)
{
    RmsDescription now = rms_describe(file->engine);
    RmsAttributes stated = now.attributes;
    stated.format = service->block[FAB$B_RFM];
    stated.record_size = service_word(service, FAB$W_MRS);
    stated.control_size = stated.format == FAB$C_VFC ? service->block[FAB$B_FSZ] : 0;
    /* A new VAR file may be stored as lines, which could not be restated as VAR. */
    if (file->is_new && stated.format == now.attributes.format &&
        stated.record_size == now.attributes.record_size &&
        stated.control_size == now.attributes.control_size)
        return RMS$_NORMAL;
    VmsStatus status = names_restate(runtime_names(service->call->runtime), &file->found, &stated,
                                     &file->opening, &file->engine);
    if (!file->engine) {
        bytes_store16(service->block + FAB$W_IFI, 0);
        session_close(service->session, file);
    } else if (vms_succeeded(status)) {
        file->format = stated.format;
        file->record_size = stated.record_size;
    }
    return status;
}

VmsStatus service_modify(Call *call)
{
    Service service = service_begin(call, FAB$C_BID);
    if (!(service_options(&service) & FAB$M_ESC) ||
        service_word(&service, FAB$L_CTX) != RME$C_SETRFM)
        service_refuse(&service, RMS$_SUPPORT, "a function other than FOP=ESC with RME$C_SETRFM");
    OpenFile *file = file_of(&service);
    if (!file->engine || file->organization != FAB$C_SEQ)
        service_fail(&service, RMS$_IOP);
    if (!open_file_is_written(file))
        service_fail(&service, RMS$_FAC);
    if (has_streams(service.session, file))
        service_refuse(&service, RMS$_SUPPORT, "RME$C_SETRFM while a stream is connected");
    return service_finish(&service, set_format(&service, file));
}

/* Closes every file. If one fails to close, this stores its device and ID, and returns so that the
 * program can call again. When called from an AST, it skips a file that is in use by the
 * interrupted service. */
VmsStatus service_rundown(Call *call)
{
    struct {
        char device[NAM$S_DVI];
        FileId id;
    } lost;
    Descriptor buffer = guest_descriptor(call, call_argument(call, 1));
    if (buffer.length < sizeof lost || !guest_can_write(call, buffer.data, sizeof lost))
        return RMS$_IAL;

    Session *session = session_of(call->runtime);
    pending_cancel_all(call->runtime);
    uint16_t last = 0;
    for (OpenFile *file; (file = session_next_file(session, last));) {
        last = file->identifier;
        lost.id = file->found.id;
        name_block_device_field(file->found.name.device, lost.device);
        if (!session_file_is_busy(session, file) && !vms_succeeded(session_close(session, file))) {
            guest_write(call, buffer.data, &lost, sizeof lost);
            return RMS$_CCF;
        }
    }
    return RMS$_NORMAL;
}
