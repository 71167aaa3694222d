#include "host/library/descriptors.h"

#include <inttypes.h>

#include "host/library/memory.h"
#include "host/library/modules.h"
#include "runtime/core/guest.h"

enum {
    VAX_SIZE = 8,
    ARRAY_HEAD_SIZE = 8, /* scale, digits, flags, dimensions and size; the origin follows */
    FLAG_COEFFICIENTS = 1 << 6,
    FLAG_BOUNDS = 1 << 7,
};

/* The bytes that follow the pointer, as far as they are alike on both sides. */
static size_t extension_size(uint8_t class)
{
    switch (class) {
    case DSC$K_CLASS_SD:
    case DSC$K_CLASS_UBS:
        return 4;
    case DSC$K_CLASS_SB:
    case DSC$K_CLASS_A:
    case DSC$K_CLASS_NCA:
    case DSC$K_CLASS_VSA:
        return ARRAY_HEAD_SIZE;
    default:
        return 0;
    }
}

/* The longwords of multipliers and bounds that follow an array's origin; 0 if it has no origin. */
static size_t array_longwords(uint8_t class, const uint8_t *extension)
{
    unsigned flags = extension[DSC$B_AFLAGS - VAX_SIZE], count = extension[DSC$B_DIMCT - VAX_SIZE];
    if (class == DSC$K_CLASS_NCA || class == DSC$K_CLASS_VSA)
        return 3 * count;
    if (class != DSC$K_CLASS_A || !(flags & FLAG_COEFFICIENTS))
        return 0;
    return flags & FLAG_BOUNDS ? 3 * count : count;
}

Address descriptors_from_c(Crossing *crossing, Address descriptor, Text what)
{
    const uint8_t *host = memory_readable(descriptor, sizeof(HostDescriptor));
    if (!host)
        return descriptor;
    /* A system service ignores the class, so programs leave it unset. */
    const Convention *convention = crossing->entry->gate.convention;
    uint8_t class = convention && convention->is_service ? DSC$K_CLASS_S : host[DSC$B_CLASS];
    const uint8_t *extension = host + sizeof(HostDescriptor);
    size_t size = extension_size(class);
    if (!memory_readable(descriptor, sizeof(HostDescriptor) + size))
        size = 0;
    size_t bounds = size == ARRAY_HEAD_SIZE ? 4 * array_longwords(class, extension) : 0;
    if (!memory_readable(descriptor, sizeof(HostDescriptor) + size + sizeof(uint64_t) + bounds))
        bounds = 0;

    Address copy = memory_push(VAX_SIZE + size + sizeof(Address) + bounds);
    uint8_t *vax = host_pointer(copy);
    uint64_t pointer = bytes_load64(host + offsetof(HostDescriptor, pointer));
    /* An empty string's pointer is often left unset too. */
    bool is_unused = !bytes_load16(host) && !fits_longword(pointer);
    bytes_store32(vax, bytes_load32(host));
    bytes_store32(vax + DSC$A_POINTER, is_unused ? 0 : crossing_narrow(crossing, pointer, what));
    if (size)
        memcpy(vax + VAX_SIZE, extension, size);
    if (bounds) {
        bytes_store32(vax + DSC$A_A0,
                      crossing_narrow(crossing, bytes_load64(extension + size), what));
        memcpy(vax + DSC$L_M1, extension + size + sizeof(uint64_t), bounds);
    }
    crossing->returns[crossing->return_count++] =
        (Return){RETURN_DESCRIPTOR, .host = descriptor, copy, bytes_load64(vax)};
    return copy;
}

Address descriptors_from_fortran(Crossing *crossing, Address text, uint64_t length, Text what)
{
    if (length > UINT16_MAX)
        runtime_abort(program.runtime,
                      "%s: %.*s has %" PRIu64 " characters, and a descriptor holds at most %d. Is "
                      "it a CHARACTER, and has the call every argument?",
                      crossing->entry->line.name.start, TEXT_ARGS(what), length, UINT16_MAX);
    Address copy = memory_push(VAX_SIZE);
    bytes_store64(host_pointer(copy), descriptors_fixed(text, length));
    return copy;
}

void descriptors_return(const Return *item)
{
    uint64_t now = bytes_load64(host_pointer(item->copy));
    uint8_t *host =
        now != item->before ? memory_writable(item->host, sizeof(HostDescriptor)) : NULL;
    if (!host)
        return;
    bytes_store32(host, (uint32_t)now);
    bytes_store64(host + offsetof(HostDescriptor, pointer), now >> 32);
}

/* A descriptor is taken for C's if C has called the run-time system, and it lies in C's memory. */
Address descriptors_string_address(Call *call, Address descriptor)
{
    const Crossing *crossing = program.crossing;
    if (!crossing || !crossing_is_from_c(crossing) || !crossing->entry->gate.routine ||
        !modules_is_hosts(descriptor))
        return guest_long(call, descriptor + DSC$A_POINTER);
    return crossing_narrow(crossing,
                           guest_quad(call, descriptor + offsetof(HostDescriptor, pointer)),
                           TEXT("the string of !AS"));
}
