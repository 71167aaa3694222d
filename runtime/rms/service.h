/* What every RMS service has in common: its FAB or RAB, its status and its completion routines.
 *
 *     VmsStatus service_erase(Call *call)
 *     {
 *         Service service = service_begin(call, FAB$C_BID);
 *         return service_finish(&service, erase(&service));
 *     }
 */
#pragma once

#include "rmslib/names/directory.h"
#include "runtime/core/call.h"
#include "vax/vms.h"

typedef struct Session Session;

typedef struct {
    Call *call;
    Session *session;
    Address address;
    uint8_t *block; /* the FAB or RAB, in the program's memory */
    Address on_error, on_success;
    const char *name; /* the expanded name, once there is one */
    uint32_t value;   /* for the STV field */
    bool was_pending; /* the program has already been given RMS$_PENDING */
} Service;

/* Takes the first argument as a FAB or a RAB, by `identifier`. If it is not one, the call ends with
 * a status in R0 alone. */
Service service_begin(Call *call, uint8_t identifier);

/* RMS$_NORMAL, or why there is no such block at the address. */
VmsStatus service_check_block(const Call *call, Address address, uint8_t identifier);

/* Stores STS and STV, queues the completion routine, and gives what belongs in R0. */
VmsStatus service_finish(Service *service, VmsStatus status);

/* The same, but it ends the call. */
_Noreturn void service_fail(Service *service, VmsStatus status);

/* The same, with this for the STV field. */
_Noreturn void service_fail_with(Service *service, VmsStatus status, uint32_t value);

/* Ends the call unless `status` is a success. */
static inline VmsStatus service_require(Service *service, VmsStatus status)
{
    if (!vms_succeeded(status))
        service_fail(service, status);
    return status;
}

/* Names on standard error what is not supported, and ends the call with `status`. */
_Noreturn void service_refuse(Service *service, VmsStatus status, const char *what);

/* The program's memory. A bad address ends the call with `fault`. */
const void *service_readable(Service *service, Address address, size_t size, VmsStatus fault);
void *service_writable(Service *service, Address address, size_t size, VmsStatus fault);

/* Copies that last until the call ends, whatever the program or the service writes meanwhile. */
Text service_copy(Service *service, Address address, size_t size, VmsStatus fault);
Text service_copy_text(Service *service, Text text);

/* Sets FAB$L_DEV and FAB$L_SDC. */
void service_set_device(Service *service, const NamedDevice *device, bool is_pipe);

/* Call this after a wait. An AST may have unmapped the FAB or RAB, so it checks the block again. */
void service_resume(Service *service);

/* Fields of the service's own block. */

static inline uint16_t service_word(const Service *service, unsigned offset)
{
    return bytes_load16(service->block + offset);
}

static inline uint32_t service_long(const Service *service, unsigned offset)
{
    return bytes_load32(service->block + offset);
}

/* FAB$L_FOP or RAB$L_ROP. */
static inline uint32_t service_options(const Service *service)
{
    return service_long(service, FAB$L_FOP);
}
