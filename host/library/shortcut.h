/* The short way into a routine, for the usual kinds of argument and their usual values. All else
 * goes by arguments.h, which is also what reports a mistake. */
#pragma once

#include "host/library/crossing.h"
#include "host/library/descriptors.h"
#include "host/library/words.h"

enum {
    SHORTCUT_ROOM = 16 /* for the copy of one argument: a descriptor, or a number twice */
};

/* Fills in the entry's plan. */
void shortcut_prepare(Entry *entry);

/* Makes the call and gives its outputs back. False, with nothing done, if it is not a usual one. */
bool shortcut_call(Crossing *crossing, const HostWords *words);

/* One step of that. The list has the count and the host's words, and gets the addresses of those
 * that need copies. `lengths` are those of Fortran's strings. */
bool shortcut_convert(Crossing *crossing, uint32_t *list, const uint64_t *lengths, uint8_t *copies);

/* These write a VAX descriptor at `copy`, for C's descriptor and for Fortran's CHARACTER. They are
 * false if it is not a usual one. */

static inline bool shortcut_copy_descriptor(Address address, uint8_t *copy)
{
    const uint8_t *host = host_pointer(address);
    if (!vm_within_read_limit(program.vm, address, sizeof(HostDescriptor)))
        return false;
    uint64_t pointer = bytes_load64(host + offsetof(HostDescriptor, pointer));
    bytes_store64(copy, bytes_load32(host) | pointer << 32);
    return host[DSC$B_CLASS] <= DSC$K_CLASS_D && pointer <= INT32_MAX;
}

static inline bool shortcut_describe(Address text, uint64_t length, uint8_t *copy)
{
    bytes_store64(copy, descriptors_fixed(text, length));
    return text && length <= UINT16_MAX;
}
