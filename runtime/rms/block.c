/* $READ, $WRITE and $SPACE on a file. */
#include "runtime/core/guest.h"
#include "runtime/rms/rab.h"
#include "runtime/rms/stream.h"

VmsStatus block_read(Service *service, Stream *stream)
{
    UserBuffer buffer = rab_user_buffer(service);
    uint32_t block = service_long(service, RAB$L_BKT);
    size_t length = 0;
    VmsStatus status =
        rms_read(stream->engine, &block, guest_writable(service->call, buffer.address, buffer.size),
                 buffer.size, &length);
    rab_set_record(service, buffer, length);
    if (vms_succeeded(status))
        rab_set_address(service, (RmsAddress){block});
    return status;
}

VmsStatus block_write(Service *service, Stream *stream)
{
    uint32_t block = service_long(service, RAB$L_BKT);
    size_t length;
    VmsStatus status =
        rms_write(stream->engine, &block, rab_record(service), service_options(service), &length);
    if (status == RMS$_EOF)
        service->value = (uint32_t)length;
    if (vms_succeeded(status))
        rab_set_address(service, (RmsAddress){block});
    return status;
}

VmsStatus block_space(Service *service, Stream *stream)
{
    return rms_space(stream->engine, (int32_t)service_long(service, RAB$L_BKT), &service->value);
}
