/* The entry points that VMS's images reach by number: the fixed addresses of system services, and
 * the offsets of routines in the shareable images that are built in. The list is vectors.tsv. */
#pragma once

#include <stdint.h>

#include "base/text.h"

enum {
    VECTOR_IMAGE_START = 0x7FFEDF68, /* SYS$IMGSTA */
    VECTOR_SIZE = 8,                 /* of a service's entry */
};

typedef struct {
    uint32_t offset;
    char name[32];
} Vector;

typedef struct {
    const char *name;
    uint32_t ident, pages; /* for a reference to it, as in the images of VMS 7 */
    const Vector *vectors; /* by offset; of two names for one entry, the first is ours */
    size_t count;
} VectorLibrary;

/* Its offsets are addresses. */
extern const VectorLibrary vector_services;

/* The libraries that a link draws on, in the order of their names. NULL past the last. */
const VectorLibrary *vector_linked_library(size_t index);

/* The built-in shareable image of this name, in any letter case, or NULL. */
const VectorLibrary *vector_library(Text name);

/* The entry at this offset, or the table that the offset lies in. NULL if there is neither. */
const Vector *vector_at(const VectorLibrary *library, uint32_t offset);

const Vector *vector_find(const VectorLibrary *library, Text name);
