/* Begins and ends RMS services. A FAB and a RAB have their first 16 bytes in common. */
#include "runtime/rms/service.h"

#include "runtime/core/guest.h"
#include "runtime/events/ast.h"
#include "runtime/rms/session.h"

enum {
    ARGUMENT_BLOCK = 1,
    ARGUMENT_ERR,
    ARGUMENT_SUC,
};

static inline size_t used_length(uint8_t identifier)
{
    return identifier == FAB$C_BID ? FAB$C_BLN : RAB$C_BLN;
}

VmsStatus service_check_block(const Call *call, Address address, uint8_t identifier)
{
    VmsStatus wrong = identifier == FAB$C_BID ? RMS$_FAB : RMS$_RAB;
    if (!guest_can_write(call, address, used_length(identifier)))
        return wrong;
    const uint8_t *block = guest_readable((Call *)call, address, FAB$W_IFI);
    if (block[FAB$B_BID] != identifier)
        return wrong;
    return block[FAB$B_BLN] < used_length(identifier) ? RMS$_BLN : RMS$_NORMAL;
}

Service service_begin(Call *call, uint8_t identifier)
{
    Address address = call_argument(call, ARGUMENT_BLOCK);
    VmsStatus status = service_check_block(call, address, identifier);
    if (!vms_succeeded(status))
        call_return(call, status);
    return (Service){
        .call = call,
        .session = session_of(call->runtime),
        .address = address,
        .block = guest_writable(call, address, used_length(identifier)),
        .on_error = call_argument(call, ARGUMENT_ERR),
        .on_success = call_argument(call, ARGUMENT_SUC),
    };
}

/* The SS$_ status that VMS puts in STV for some RMS statuses, and prints below their messages. */
static uint32_t reason_for(VmsStatus status)
{
    switch (status) {
    case RMS$_FNF:
    case RMS$_DNF:
        return SS$_NOSUCHFILE;
    case RMS$_DEV:
        return SS$_NOSUCHDEV;
    case RMS$_NMF:
        return SS$_NOMOREFILES;
    case RMS$_PRV:
        return SS$_NOPRIV;
    case RMS$_FLK:
        return SS$_ACCONFLICT;
    case RMS$_FUL:
        return SS$_DEVICEFULL;
    default:
        return 0;
    }
}

VmsStatus service_finish(Service *service, VmsStatus status)
{
    bool has_succeeded = vms_succeeded(status);
    if (!has_succeeded && !service->value)
        service->value = reason_for(status);
    if (!has_succeeded && service->name)
        session_note_failure(service->session, status, service->name);
    bytes_store32(service->block + FAB$L_STS, status);
    bytes_store32(service->block + FAB$L_STV, service->value);

    uint32_t options = service_options(service);
    if ((options & FAB$M_ASY) && !service->was_pending &&
        (options & (service->block[FAB$B_BID] == FAB$C_BID ? FAB$M_SYNCSTS : RAB$M_SYNCSTS)))
        return RMS$_SYNCH;
    Address routine = has_succeeded ? service->on_success : service->on_error;
    if (routine)
        ast_queue(service->call->runtime, routine, service->address);
    return status;
}

void service_fail(Service *service, VmsStatus status)
{
    call_return(service->call, service_finish(service, status));
}

void service_fail_with(Service *service, VmsStatus status, uint32_t value)
{
    service->value = value;
    service_fail(service, status);
}

void service_refuse(Service *service, VmsStatus status, const char *what)
{
    call_unsupported(service->call, what);
    service_fail(service, status);
}

const void *service_readable(Service *service, Address address, size_t size, VmsStatus fault)
{
    if (!guest_can_read(service->call, address, size))
        service_fail(service, fault);
    return guest_readable(service->call, address, size);
}

void *service_writable(Service *service, Address address, size_t size, VmsStatus fault)
{
    if (!guest_can_write(service->call, address, size))
        service_fail(service, fault);
    return guest_writable(service->call, address, size);
}

Text service_copy_text(Service *service, Text text)
{
    if (text.length)
        text.start = memcpy(call_scratch(service->call, text.length), text.start, text.length);
    return text;
}

Text service_copy(Service *service, Address address, size_t size, VmsStatus fault)
{
    return service_copy_text(service,
                             (Text){service_readable(service, address, size, fault), size});
}

void service_set_device(Service *service, const NamedDevice *device, bool is_pipe)
{
    uint32_t traits = DEV$M_AVL | DEV$M_IDV | DEV$M_ODV;
    if (is_pipe || device->kind == DEVICE_NULL)
        traits |= DEV$M_REC | DEV$M_SHR | DEV$M_MBX;
    else if (device->kind == DEVICE_DISK)
        traits |= DEV$M_DIR | DEV$M_FOD | DEV$M_SHR | DEV$M_MNT | DEV$M_ELG | DEV$M_RND |
                  DEV$M_RCT | DEV$M_ALL;
    else
        traits |= DEV$M_REC | DEV$M_CCL | DEV$M_TRM;
    bytes_store32(service->block + FAB$L_DEV, traits);
    bytes_store32(service->block + FAB$L_SDC, traits);
}

void service_resume(Service *service)
{
    if (!vms_succeeded(service_check_block(service->call, service->address, RAB$C_BID)))
        call_return(service->call, RMS$_STR);
    service->block = guest_writable(service->call, service->address, RAB$C_BLN);
}
