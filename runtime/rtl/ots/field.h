/* Numbers in fields of text, by the rules of Fortran's formatted input and output. */
#pragma once

#include "runtime/core/call.h"

/* The flags of the OTS$CVT_T routines. */
enum {
    FIELD_IGNORE_BLANKS = 1 << 0, /* otherwise all but the leading ones are zeros */
    FIELD_ONLY_E = 1 << 1,
    FIELD_UNDERFLOW_FAILS = 1 << 2,
    FIELD_TRUNCATE = 1 << 3,
    FIELD_IGNORE_TABS = 1 << 4,
    FIELD_NEEDS_LETTER = 1 << 5,
    FIELD_ALWAYS_SCALE = 1 << 6,
};

/* A copy with no blanks left in it. */
Text field_text(Call *call, Text field, uint32_t flags);

/* Removes a leading sign, if there is one. True if it was a minus. */
bool field_take_sign(Text *text);

/* The value digits * 10^exponent. */
typedef struct {
    bool negative;
    Text digits;
    long exponent;
    bool has_point, has_exponent; /* as it was written */
} FieldNumber;

/* Reads [sign] [digits] [. digits] [exponent]. False if the field holds anything else. */
bool field_parse(Call *call, Text field, uint32_t flags, FieldNumber *number);

/* Stores the text at the right of a fixed string. If it does not fit, does as field_overflow. */
VmsStatus text_field_store(Call *call, Address descriptor, Text text);

/* Fills the string with asterisks and returns OTS$_OUTCONERR. */
VmsStatus field_overflow(Call *call, Address descriptor);
