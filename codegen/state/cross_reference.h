/* Which names the cross reference of a listing covers. */
#pragma once

typedef enum {
    CROSS_NOTHING,
    CROSS_NAMES, /* symbols and macros */
    CROSS_ALL,   /* opcodes, directives and registers too */
} CrossReference;
