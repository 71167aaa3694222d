/* The arguments and the result of a routine, as a line of an interface gives them. */
#pragma once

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
