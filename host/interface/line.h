/* One line of an interface file, which docs/host.md describes.
 *
 *     line       [role:] NAME[=host_name] signature
 *     signature  argument... [[ argument... [...] ]] [-> kind]
 *     argument   name[:[>]kind[[length]]]  or  name:routine(signature)
 *     length     *  or  factor[*factor]...,  where a factor is number, name or name+number
 *
 * This is the language of runtime/core/routine.h, with arrays, results and nested signatures. */
#pragma once

#include "base/arena.h"
#include "base/diagnostics.h"
#include "host/interface/kinds.h"

enum {
    SIGNATURE_MOST_ARGUMENTS = 64,
    LENGTH_MOST_FACTORS = 3,
};

typedef struct Signature Signature;

/* A constant, to which the value of an argument may be added. */
typedef struct {
    uint32_t number;
    bool is_argument;
    uint8_t argument; /* its index */
} Factor;

typedef struct {
    Text name; /* lies in the line */
    const Kind *kind;
    bool is_output, is_array;
    uint8_t factor_count; /* 0 for an array of unstated length */
    Factor factors[LENGTH_MOST_FACTORS];
    uint8_t first_register;    /* in a JSB routine */
    const Signature *callback; /* of a routine, if the line gives it */
} Argument;

struct Signature {
    const Argument *arguments;
    unsigned count, required;
    bool repeats; /* the last argument may be given again */
    bool is_jsb;
    const Kind *result; /* a string result is also the first argument */
};

typedef enum {
    ROLE_ROUTINE, /* which the host calls */
    ROLE_C,       /* a host routine, which MACRO-32 calls */
    ROLE_FORTRAN,
    ROLE_COMMON, /* for this and the next, the arguments are fields */
    ROLE_DATA,
} Role;

typedef struct {
    Role role;
    Text name;      /* in upper case, ending in NUL */
    Text host_name; /* as the line gives it, or else in lower case; ending in NUL */
    Signature signature;
    Place place; /* of the name; its source is the line */
} Line;

/* Reads place.source, which has no comment and must outlive the line. False after a report. */
bool line_parse(Place place, Arena *arena, Diagnostics *diagnostics, Line *line);

/* The argument at an index that may lie among the repeats; NULL past the last. */
static inline const Argument *signature_argument(const Signature *signature, unsigned index)
{
    if (index < signature->count)
        return &signature->arguments[index];
    return signature->repeats ? &signature->arguments[signature->count - 1] : NULL;
}

static inline bool signature_is_fixed(const Signature *signature)
{
    return signature->required == signature->count && !signature->repeats;
}

/* The bytes of a field, whose length is constant. */
uint64_t field_size(const Argument *field);

/* The bytes of all the fields. */
uint64_t fields_size(const Signature *fields);
