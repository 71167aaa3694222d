/* Assembles x86-64 code, with labels and sections. Zydis encodes each instruction. */
#pragma once

#include <Zydis/Mnemonic.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/array.h"

/* clang-format off */
typedef enum {
    HOST_AX, HOST_CX, HOST_DX,  HOST_BX,  HOST_SP,  HOST_BP,  HOST_SI,  HOST_DI,
    HOST_R8, HOST_R9, HOST_R10, HOST_R11, HOST_R12, HOST_R13, HOST_R14, HOST_R15,
    HOST_NONE,
} HostRegister;

/* In pairs of opposites. BELOW and ABOVE are unsigned, and BELOW is also the carry. */
typedef enum {
    IF_OVERFLOW,  IF_NO_OVERFLOW,
    IF_BELOW,     IF_NOT_BELOW,
    IF_EQUAL,     IF_NOT_EQUAL,
    IF_NOT_ABOVE, IF_ABOVE,
    IF_NEGATIVE,  IF_NOT_NEGATIVE,
    IF_LESS,      IF_NOT_LESS,
    IF_NOT_GREATER, IF_GREATER,
    ALWAYS,
} HostCondition;
/* clang-format on */

static inline HostCondition x86_opposite(HostCondition condition)
{
    return condition ^ 1;
}

ZydisMnemonic x86_set_if(HostCondition condition);

/* Zero is no label. */
typedef uint32_t Label;

typedef enum {
    PLACE_CONSTANT,
    PLACE_REGISTER,
    PLACE_VECTOR, /* an XMM register */
    PLACE_MEMORY, /* at base + index * scale + value */
    PLACE_LABEL,  /* memory at the label `value`; no constant may follow it in an instruction */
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

/* They are laid out in this order, so that what seldom runs is out of the way. */
typedef enum {
    SECTION_MAIN,
    SECTION_ASIDE, /* rare cases */
    SECTION_EXITS, /* ways out, which the code in either of those may need */
    SECTION_DATA,
    SECTION_COUNT,
} Section;

typedef struct {
    Section section; /* SECTION_COUNT for code that is already installed */
    uintptr_t offset;
} Position;

typedef struct {
    Position position;
    Label label;
    bool is_absolute; /* eight bytes, or else four that count from their end */
} Reference;

typedef struct {
    void *encoder;
    bool has_failed; /* an instruction had no encoding */
    Section section;
    struct {
        uint8_t *bytes;
        size_t size, capacity;
    } sections[SECTION_COUNT];
    ARRAY(Position) labels;
    ARRAY(Reference) references;
} Assembly;

/* Loads Zydis. NULL if it is absent, or the processor lacks BMI1, BMI2, LZCNT or MOVBE. */
void *x86_load_encoder(void);

void x86_emit(Assembly *assembly, ZydisMnemonic mnemonic, const Place *operands, unsigned count);
void x86_jump(Assembly *assembly, HostCondition condition, Label label);
void x86_call(Assembly *assembly, Label label);

/* Pads the current section with instructions that do nothing. */
void x86_align(Assembly *assembly, unsigned alignment);

Label x86_new_label(Assembly *assembly);
Label x86_label_for(Assembly *assembly, const void *installed_code);
void x86_bind(Assembly *assembly, Label label);

/* Each adds eight bytes to SECTION_DATA, and gives their place. */
Place x86_add_quadword(Assembly *assembly, uint64_t value);
Place x86_add_address(Assembly *assembly, Label label);

/* The same for sixteen, which are aligned. */
Place x86_add_vector(Assembly *assembly, uint64_t low, uint64_t high);

size_t x86_size(const Assembly *assembly);

/* Copies the finished code to where it will run, which is aligned to a cache line. */
void x86_link(const Assembly *assembly, uint8_t *start);
const void *x86_address_of(const Assembly *assembly, Label label, const uint8_t *start);

void x86_free(Assembly *assembly);
