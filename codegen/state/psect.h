/* The attributes of a program section, and what follows from them. */
#pragma once

#include "codegen/state/assembly.h"
#include "vax/object/language.h"

enum {
    PSECT_DEFAULT_FLAGS = PSECT_REL | PSECT_EXE | PSECT_RD | PSECT_WRT,
    PSECT_LARGEST_ALIGNMENT = 9, /* as a power of two */
};

/* The attributes of .PSECT, in the order of the listing's synopsis, and then an empty entry. */
typedef struct {
    const char *on, *off;
    uint16_t flag;
} PsectAttribute;

extern const PsectAttribute psect_attributes[];

/* NULL for an alignment that has no name. */
const char *psect_alignment_name(unsigned alignment);

/* NULL stands for the blank psect before it is made. */
static inline bool psect_is_relocatable(const Psect *psect)
{
    return !psect || psect->flags & PSECT_REL;
}

static inline Value psect_address(const Psect *psect, uint32_t location)
{
    if (psect->flags & PSECT_REL)
        return (Value){location, VALUE_RELOCATABLE, psect->number};
    return (Value){location, VALUE_ABSOLUTE};
}

/* An absolute psect takes up no room in an image. */
static inline ObjectPsect psect_for_object(const Psect *psect)
{
    return (ObjectPsect){psect->name, psect_is_relocatable(psect) ? psect->size : 0, psect->flags,
                         psect->alignment};
}
