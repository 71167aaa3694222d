/* What follows from a file's attributes, and the list by which they are stored. */
#pragma once

#include "rmslib/attributes.h"

/* How many blocks it takes to hold them. */
static inline uint64_t blocks_in(uint64_t bytes)
{
    return (bytes + RMS_BLOCK_SIZE - 1) / RMS_BLOCK_SIZE;
}

/* Replaces sizes given as 0 with their defaults. */
void attributes_complete(RmsAttributes *attributes);
void attributes_complete_key(RmsKey *key);

bool attributes_are_stream(const RmsAttributes *attributes);
bool attributes_have_carriage_control(const RmsAttributes *attributes);

/* Whether a new sequential file of variable records is stored as lines. */
bool attributes_make_variable_text(const RmsAttributes *attributes);

/* The most data that a record can hold. */
size_t attributes_longest_record(const RmsAttributes *attributes);

/* Of a relative file. */
size_t attributes_cell_size(const RmsAttributes *attributes);

/* A number in a structure. */
typedef struct {
    const char *name;
    size_t offset, size;
} Field;

#define FIELD(Type, name, member)                                                                  \
    {                                                                                              \
        name, offsetof(Type, member), sizeof(((Type *)0)->member)                                  \
    }

/* The numbers of RmsAttributes. Side files have them in this order, indexed files by these names.
 */
enum {
    ATTRIBUTE_FIELD_COUNT = 21
};
extern const Field attribute_fields[ATTRIBUTE_FIELD_COUNT];

uint64_t rules_load(const Field *field, const void *structure);

/* False if the value does not fit. */
bool rules_store(const Field *field, void *structure, uint64_t value);
