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
#include "host/interface/fields.h"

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
