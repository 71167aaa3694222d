#include "runtime/rms/rab.h"

#include "runtime/core/guest.h"

#define QUADWORD_FOLLOWS UINT32_MAX

static bool is_wide(const Service *service, unsigned field)
{
    return service_long(service, field) == QUADWORD_FOLLOWS &&
           service->block[RAB$B_BLN] == RAB64$C_BLN64;
}

static int64_t quadword(Service *service, unsigned field)
{
    return (int64_t)bytes_load64(service_readable(service, service->address + field, 8, RMS$_RAB));
}

/* A 64-bit address must be the sign extension of a 32-bit one. */
static Address wide_address(Service *service, unsigned field, VmsStatus fault)
{
    int64_t address = quadword(service, field);
    if (address != (int32_t)address)
        service_fail(service, fault);
    return (Address)address;
}

static inline Address address_in(Service *service, unsigned field, unsigned wide_field,
                                 VmsStatus fault)
{
    return is_wide(service, field) ? wide_address(service, wide_field, fault)
                                   : service_long(service, field);
}

static uint32_t wide_size(Service *service, unsigned field, VmsStatus fault)
{
    int64_t size = quadword(service, field);
    if (size < 0 || size > INT32_MAX)
        service_fail(service, fault);
    return (uint32_t)size;
}

UserBuffer rab_user_buffer(Service *service)
{
    UserBuffer buffer = {service_long(service, RAB$L_UBF), service_word(service, RAB$W_USZ)};
    if (is_wide(service, RAB$L_UBF)) {
        buffer.address = wide_address(service, RAB64$PQ_UBF, RMS$_UBF);
        buffer.size = wide_size(service, RAB64$Q_USZ, RMS$_USZ);
    }
    if (!buffer.size)
        service_fail(service, RMS$_USZ);
    if (!guest_can_write(service->call, buffer.address, buffer.size))
        service_fail(service, RMS$_UBF);
    return buffer;
}

Text rab_record(Service *service)
{
    Address address = rab_record_address(service);
    uint32_t size = is_wide(service, RAB$L_RBF) ? wide_size(service, RAB64$Q_RSZ, RMS$_RSZ)
                                                : service_word(service, RAB$W_RSZ);
    return (Text){service_readable(service, address, size, RMS$_RBF), size};
}

void rab_set_record(Service *service, UserBuffer buffer, size_t size)
{
    if (is_wide(service, RAB$L_UBF)) {
        uint8_t *rab = service_writable(service, service->address, RAB64$C_BLN64, RMS$_RAB);
        bytes_store64(rab + RAB64$PQ_RBF, (uint64_t)(int32_t)buffer.address);
        bytes_store64(rab + RAB64$Q_RSZ, size);
    } else {
        bytes_store32(service->block + RAB$L_RBF, buffer.address);
        bytes_store16(service->block + RAB$W_RSZ, (uint16_t)size);
    }
}

VmsStatus rab_deliver(Service *service, UserBuffer buffer, Text record, VmsStatus status)
{
    if (record.length > buffer.size) {
        service->value = (uint32_t)record.length;
        record.length = buffer.size;
        status = RMS$_RTB;
    }
    guest_write(service->call, buffer.address, record.start, record.length);
    rab_set_record(service, buffer, record.length);
    return status;
}

Address rab_record_address(Service *service)
{
    return address_in(service, RAB$L_RBF, RAB64$PQ_RBF, RMS$_RBF);
}

Address rab_key_address(Service *service)
{
    return address_in(service, RAB$L_KBF, RAB64$PQ_KBF, RMS$_KBF);
}

Address rab_header_address(Service *service)
{
    return address_in(service, RAB$L_RHB, RAB64$PQ_RHB, RMS$_RHB);
}
