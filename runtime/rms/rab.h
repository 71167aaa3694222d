/* The buffers that a RAB points to. In a RAB64, an address of -1 in a longword field means that the
 * matching quadword field is used. */
#pragma once

#include "rmslib/rms.h"
#include "runtime/rms/service.h"

typedef struct {
    Address address;
    uint32_t size;
} UserBuffer;

/* UBF and USZ, checked for writing. */
UserBuffer rab_user_buffer(Service *service);

/* RBF and RSZ. */
Text rab_record(Service *service);

/* Sets RBF and RSZ, or their quadword forms if the quadword UBF is in use. */
void rab_set_record(Service *service, UserBuffer buffer, size_t size);

/* Copies as much of a record as fits and sets RBF and RSZ. Gives `status`, or RMS$_RTB. */
VmsStatus rab_deliver(Service *service, UserBuffer buffer, Text record, VmsStatus status);

/* RBF, KBF and RHB, unchecked. */
Address rab_record_address(Service *service);
Address rab_key_address(Service *service);
Address rab_header_address(Service *service);

/* RAB$W_RFA. */

static inline RmsAddress rab_address(const Service *service)
{
    return (RmsAddress){service_long(service, RAB$L_RFA0), service_word(service, RAB$W_RFA4)};
}

static inline void rab_set_address(const Service *service, RmsAddress address)
{
    bytes_store32(service->block + RAB$L_RFA0, address.block);
    bytes_store16(service->block + RAB$W_RFA4, address.offset);
}
