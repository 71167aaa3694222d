/* The records of a text file that would not read back exactly, such as one with a line feed in it.
 * They are kept as a log of entries, in which a later one replaces or cancels earlier ones. */
#pragma once

#include "base/array.h"
#include "base/buffer.h"

enum {
    IRREGULAR_ENTRY_SIZE = 16
};

typedef struct {
    uint64_t offset;
    uint16_t length; /* of its data */
    uint16_t span;   /* with its terminator; an entry with 0 cancels those from its offset on */
    uint16_t stamp;  /* of those bytes; 0 if it is not known */
} Irregular;

typedef ARRAY(Irregular) Irregulars; /* ascending */

/* Never 0. */
uint16_t irregulars_stamp(Text stored);

/* NULL if the record there is regular. */
const Irregular *irregulars_find(const Irregulars *list, uint64_t offset);

void irregulars_apply(Irregulars *list, Irregular entry);

void irregulars_encode(Buffer *out, Irregular entry);

/* False if the entry is damaged. */
bool irregulars_decode(const char *bytes, Irregular *entry);
