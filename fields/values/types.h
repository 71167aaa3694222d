/* The types of data that the debugger shows and that a record's layout is made of. */
#pragma once

#include <stdint.h>

#include "base/text.h"

typedef enum {
    VALUE_INTEGER,
    VALUE_BITS,
    VALUE_LOGICAL,
    VALUE_FLOAT,
    VALUE_PACKED,
    VALUE_NUMERIC, /* a numeric string: a character for each digit */
    VALUE_TEXT,
    VALUE_COUNTED_TEXT,
    VALUE_ENDED_TEXT, /* by a zero */
    VALUE_HEX,
    VALUE_TIME,
    /* These need a running program. */
    VALUE_STRING,
    VALUE_DESCRIPTOR,
    VALUE_ADDRESS,
    VALUE_STATUS,
} ValueKind;

/* How a numeric string has its sign. */
typedef enum {
    SIGN_NONE,
    SIGN_OVERPUNCHED,
    SIGN_ZONED,
    SIGN_SEPARATE,
} ValueSign;

typedef struct {
    const char *name;
    const char *help;
    unsigned size; /* 0 if it depends on the value */
    ValueKind kind;
    bool is_integer;   /* of up to 64 bits */
    bool takes_length; /* in digits, characters or bits */
    bool is_unsigned;
    char float_type; /* an OperandType, or 0 */
    ValueSign sign;
    bool has_sign_first;
    uint8_t count_size; /* of counted text */
} ValueType;

/* Ends with an empty entry. */
extern const ValueType value_types[];

/* The first whose name starts so. NULL if there is none. */
const ValueType *value_type(Text name);

/* By its whole name or a synonym, among those and the ones that only records have. Or NULL. */
const ValueType *value_type_named(Text name);

/* The name nearest to a mistyped one. It may be empty. */
Text value_type_suggestion(Text name);

/* A type with its measures. */
typedef struct {
    const ValueType *type;
    unsigned length;   /* digits, characters, bytes or bits; for counted or ended text, the room */
    int scale;         /* digits after the point; below 0, zeros that are not stored */
    uint8_t first_bit; /* of bits, in their first byte */
} ValueForm;

enum {
    VALUE_ANY_LENGTH = 0 /* for text: it takes as many bytes as it needs, or all that are left */
};

/* In bytes. With VALUE_ANY_LENGTH, the least. */
size_t value_form_size(const ValueForm *form);

static inline bool value_kind_is_text(ValueKind kind)
{
    return kind >= VALUE_TEXT && kind <= VALUE_HEX;
}

static inline bool value_kind_is_number(ValueKind kind)
{
    return kind <= VALUE_NUMERIC && kind != VALUE_LOGICAL;
}

static inline bool value_form_varies(const ValueForm *form)
{
    return value_kind_is_text(form->type->kind) && form->length == VALUE_ANY_LENGTH;
}
