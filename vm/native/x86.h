/* Assembles x86-64 code, with labels and sections. */
#pragma once

#include "base/array.h"
#include "vm/native/encoder.h"

/* clang-format off */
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
    Encoder *encoder;
    bool has_failed; /* an instruction had no encoding */
    Section section;
    struct {
        uint8_t *bytes;
        size_t size, capacity;
    } sections[SECTION_COUNT];
    ARRAY(Position) labels;
    ARRAY(Reference) references;
} Assembly;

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
