/* The kinds of argument that an interface names, and how each crosses between host and VAX. */
#pragma once

#include <stdint.h>

#include "base/text.h"
#include "vax/opcodes.h"

typedef enum {
    /* By value. */
    PASS_NUMBER,
    PASS_ADDRESS,
    PASS_ROUTINE,
    PASS_FLOAT_VALUE,
    /* By reference, shared. */
    PASS_REFERENCE,
    PASS_CHARACTERS, /* Fortran also passes a length, which the routine does not get */
    PASS_BLOCK,      /* an RMS control block */
    /* By reference, converted. */
    PASS_FLOAT,
    PASS_ITEMS,
    PASS_SCAN_ITEMS,
    PASS_EXIT_BLOCK,
    PASS_BLOCK_POINTER, /* a longword that points to a control block */
    /* By descriptor. */
    PASS_STRING,
    PASS_DESCRIPTOR, /* Fortran builds this one itself */
    /* Only as a result. */
    PASS_NOTHING,
} Passing;

typedef struct {
    const char *name;
    Passing passing;
    const char *c_type;       /* of the value, or of what is referred to */
    const char *fortran_type; /* as a result; NULL if it cannot be one */
    uint8_t size;             /* in bytes; 0 if it has no fixed one */
    OperandType number;       /* for a floating kind: F, D, G or H */
} Kind;

/* Ignores letter case. NULL if there is none of that name. */
const Kind *kind_find(Text name);

/* The known kind that a mistyped name most likely meant; empty if none is near. */
Text kind_suggest(Text name);

static inline bool kind_is_by_value(const Kind *kind)
{
    return kind->passing <= PASS_FLOAT_VALUE;
}

/* Whether it is a plain datum, of which there may be an array or a field. */
static inline bool kind_is_datum(const Kind *kind)
{
    return kind->passing == PASS_REFERENCE || kind->passing == PASS_CHARACTERS ||
           kind->passing == PASS_FLOAT;
}

/* How many floating numbers make one value: two for a complex kind. */
static inline unsigned kind_parts(const Kind *kind)
{
    return kind->number ? kind->size / operand_type_size(kind->number) : 1;
}
