#include "vax/vectors.h"

#include "base/memory.h"
#include "vax/vector_table.inc"

enum {
    TABLE_SIZE = 256 /* of each LIB$AB_ table */
};

#define LIBRARY(name, vectors, major, minor, pages)                                                \
    {                                                                                              \
        name, (uint32_t)(major) << 24 | (minor), pages, vectors, COUNT_OF(vectors)                 \
    }

const VectorLibrary vector_services = LIBRARY("SYS", p1_vectors, 0, 0, 0);

static const VectorLibrary linked[] = {
    LIBRARY("CONVSHR", convshr_vectors, 1, 0, 1),
    LIBRARY("FDLSHR", fdlshr_vectors, 1, 0, 1),
    LIBRARY("LBRSHR", lbrshr_vectors, 2, 9, 1),
    LIBRARY("LIBRTL", librtl_vectors, 1, 14, 264),
    LIBRARY("LIBRTL2", librtl2_vectors, 1, 12, 1),
    LIBRARY("MTHRTL", mthrtl_vectors, 129, 32780, 335),
    LIBRARY("SCRSHR", scrshr_vectors, 1, 2900, 1),
};

/* The single library of older images, and MTHRTL as it is built for a MicroVAX. */
static const VectorLibrary others[] = {
    LIBRARY("VMSRTL", vmsrtl_vectors, 1, 3100, 1),
    LIBRARY("UVMTHRTL", mthrtl_vectors, 129, 32780, 335),
};

const VectorLibrary *vector_linked_library(size_t index)
{
    return index < COUNT_OF(linked) ? &linked[index] : NULL;
}

const VectorLibrary *vector_library(Text name)
{
    for (size_t i = 0; i < COUNT_OF(linked) + COUNT_OF(others); i++) {
        const VectorLibrary *library =
            i < COUNT_OF(linked) ? &linked[i] : &others[i - COUNT_OF(linked)];
        if (text_equal_ignoring_case(name, text_of(library->name)))
            return library;
    }
    return NULL;
}

const Vector *vector_at(const VectorLibrary *library, uint32_t offset)
{
    for (const Vector *vector = library->vectors; vector < library->vectors + library->count;
         vector++) {
        bool is_table = text_starts_with_ignoring_case(text_of(vector->name), TEXT("LIB$AB_"));
        if (offset - vector->offset < (is_table ? TABLE_SIZE : 1))
            return vector;
    }
    return NULL;
}

const Vector *vector_find(const VectorLibrary *library, Text name)
{
    for (const Vector *vector = library->vectors; vector < library->vectors + library->count;
         vector++)
        if (text_equal(name, text_of(vector->name)))
            return vector;
    return NULL;
}
