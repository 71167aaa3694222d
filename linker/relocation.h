/* What a link must know and tell so that its image can be placed anywhere: inside a host program,
 * or as a shareable image, which is all one piece.
 *
 * The image is linked at its usual addresses, but in pieces that will move apart: each overlaid
 * global psect is one, since the host shares it, and all the rest is another. Every value carries
 * the piece whose address was added to it and the one whose address was subtracted. A stored field
 * for which those two differ must be adjusted when the pieces are placed. */
#pragma once

#include "base/array.h"
#include "base/text.h"
#include "vax/object/image.h"

enum {
    PIECE_NONE,
    PIECE_IMAGE,
    PIECE_FIRST_SHARED,
};

typedef struct {
    uint32_t added, subtracted; /* pieces */
    bool is_tangled;            /* it depends on addresses in some other way */
} Motion;

typedef struct {
    uint32_t address, size;
    uint32_t added, subtracted;
} MovingField;

typedef struct {
    Text name; /* in the image's arena */
    uint32_t address, size;
    uint8_t alignment; /* a power of two */
} SharedPsect;

typedef struct {
    /* Given. These symbols are searched for in libraries. One that no module defines is imported.
     */
    ARRAY(Text) wanted;
    bool imports_all; /* so is every other symbol that would be undefined */

    /* Found. */
    ARRAY(SharedPsect) shared; /* by address; the first is PIECE_FIRST_SHARED */
    ARRAY(MovingField) fields; /* in no order */
    uint8_t *field_sizes;      /* while linking: at each address, that of a live field or 0 */
    uint32_t fields_end;
} Relocation;

/* The motion of a sum, and of a negated value. */
Motion motion_add(Motion a, Motion b);

static inline Motion motion_negate(Motion motion)
{
    return (Motion){motion.subtracted, motion.added, motion.is_tangled};
}

static inline bool motion_is_still(Motion motion)
{
    return motion.added == motion.subtracted && !motion.is_tangled;
}

bool relocation_imports(const Relocation *relocation, Text name);

/* The piece that holds this address of the image. */
uint32_t relocation_piece_at(const Relocation *relocation, uint32_t address);

/* Tell of the stores into an image that ends at `end`, in order. A store forgets the fields that it
 * overwrites. */
void relocation_begin(Relocation *relocation, uint32_t end);
void relocation_note_store(Relocation *relocation, uint32_t address, uint32_t size);
void relocation_note_field(Relocation *relocation, MovingField field);
void relocation_end(Relocation *relocation);

void relocation_free(Relocation *relocation);
