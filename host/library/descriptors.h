/* Descriptors as C has them: the pointer takes 8 bytes, so it and all after it lie further on. */
#pragma once

#include "host/library/crossing.h"

typedef struct {
    uint32_t head; /* length, type and class */
    uint64_t pointer;
} HostDescriptor;

static inline uint64_t descriptors_fixed(Address text, uint16_t length)
{
    return length | DSC$K_DTYPE_T << 16 | DSC$K_CLASS_S << 24 | (uint64_t)text << 32;
}

/* Each gives a VAX descriptor on the VAX's stack. C's is its own address if that is a bad one. */
Address descriptors_from_c(Crossing *crossing, Address descriptor, Text what);
Address descriptors_from_fortran(Crossing *crossing, Address text, uint64_t length, Text what);

/* Gives C what the routine has changed, as it does for a dynamic string. */
void descriptors_return(const Return *item);

/* Hosting.string_address */
Address descriptors_string_address(Call *call, Address descriptor);
