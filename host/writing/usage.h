/* Finds out how a routine uses its arguments, by following its code.
 *
 * Each path is followed once, with a note of which registers hold the argument list, an argument,
 * or a pointer that was fetched from an argument as from a descriptor. That is no proof, but it
 * sees what most routines do. */
#pragma once

#include "host/interface/line.h"
#include "vax/object/image.h"

typedef struct {
    OperandType type; /* of the accesses through it; 0 if there is none */
    bool is_written, is_array, is_called;
    bool has_pointer;  /* its second longword is used as an address, as a descriptor's is */
    Text library_kind; /* if it is passed on to the run-time system */
} ArgumentUse;

typedef struct {
    ArgumentUse arguments[SIGNATURE_MOST_ARGUMENTS]; /* the first is at 4(AP) */
    unsigned count;
    bool reads_count, passes_list;
    OperandType result; /* of the last store into R0 before a RET; 0 if there is none */
} RoutineUse;

typedef struct {
    bool is_called, is_jsb;
    unsigned count; /* the most arguments that a call passes */
} ImportUse;

/* `entry` is the address of the entry mask. `imports` has a row for each of the image's. */
RoutineUse usage_find(const Image *image, uint32_t entry, ImportUse *imports);
