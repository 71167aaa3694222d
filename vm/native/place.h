/* The operands of x86-64 instructions. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* clang-format off */
typedef enum {
    HOST_AX, HOST_CX, HOST_DX,  HOST_BX,  HOST_SP,  HOST_BP,  HOST_SI,  HOST_DI,
    HOST_R8, HOST_R9, HOST_R10, HOST_R11, HOST_R12, HOST_R13, HOST_R14, HOST_R15,
    HOST_NONE,
} HostRegister;
/* clang-format on */

/* Zero is no label. */
typedef uint32_t Label;

typedef enum {
    PLACE_CONSTANT,
    PLACE_REGISTER,
    PLACE_VECTOR, /* an XMM register */
    PLACE_MEMORY, /* at base + index * scale + value */
    PLACE_LABEL,  /* memory at the label `value`; no constant may follow it in an instruction */
    PLACE_TARGET, /* the label `value`, to jump to or call */
} PlaceKind;

/* An operand of a host instruction. */
typedef struct {
    uint8_t kind, size;
    uint8_t base, index, scale;
    int64_t value;
} Place;

static inline Place place_constant(int64_t value, unsigned size)
{
    unsigned unused = 64 - 8 * size;
    return (Place){PLACE_CONSTANT, size, HOST_NONE, HOST_NONE,
                   .value = (int64_t)((uint64_t)value << unused) >> unused};
}

static inline Place place_register(HostRegister number, unsigned size)
{
    return (Place){PLACE_REGISTER, size, number, HOST_NONE};
}

static inline Place place_vector(unsigned number)
{
    return (Place){PLACE_VECTOR, 16, HOST_NONE, HOST_NONE, .value = number};
}

static inline Place place_indexed(HostRegister base, HostRegister index, unsigned scale,
                                  int64_t displacement, unsigned size)
{
    return (Place){PLACE_MEMORY, size, base, index, scale, displacement};
}

static inline Place place_memory(HostRegister base, int64_t displacement, unsigned size)
{
    return place_indexed(base, HOST_NONE, 0, displacement, size);
}

static inline Place place_label(Label label, unsigned size)
{
    return (Place){PLACE_LABEL, size, HOST_NONE, HOST_NONE, .value = label};
}

/* The same place with another size. */
static inline Place place_sized(Place place, unsigned size)
{
    place.size = size;
    return place.kind == PLACE_CONSTANT ? place_constant(place.value, size) : place;
}

/* Part of a place in memory. */
static inline Place place_part(Place place, int offset, unsigned size)
{
    place.value += offset;
    return place_sized(place, size);
}

static inline bool place_uses(Place place, HostRegister number)
{
    return place.base == number || place.index == number;
}

/* Whether they start at the same place, whatever their sizes. */
static inline bool place_is(Place a, Place b)
{
    return a.kind == b.kind && a.base == b.base && a.index == b.index && a.scale == b.scale &&
           a.value == b.value;
}
