/* How a system service or library routine is declared: as a row in the table of its family.
 *
 *     static const Routine routines[] = {
 *         {"LIB$GET_INPUT", lib_get_input, "result:>string [prompt:string length:>word]"},
 *         {"STR$COPY_DX_R8", str_copy_dx_r8, "r0:>string r1:string", LINKAGE_JSB},
 *     };
 *     const RoutineFamily family_input = ROUTINE_FAMILY("Input and output", routines);
 *
 * The signature is the one statement of a routine's arguments: the check of their number, the
 * manual and the trace all come from it. Each word is `name` (a number passed by value) or
 * `name:kind`. Arguments from `[` on may be left out, and a final `...` repeats the last one.
 *
 *     by value        mask status address routine
 *     by reference    byte word long quad octa f d g h time items fab rab
 *     by descriptor   string descriptor
 *
 * `>` before a kind marks an output. The arguments of a JSB routine are named for their registers.
 *
 * The prefix of the name decides what a caller's mistake leads to:
 *
 *              bad address            too few arguments         bad descriptor
 *     SYS$     returns SS$_ACCVIO     returns SS$_INSFARG       the class is ignored
 *     STR$     signals SS$_ACCVIO     signals STR$_WRONUMARG    signals STR$_ILLSTRCLA
 *     OTS$     signals SS$_ACCVIO     signals OTS$_WRONUMARG    signals OTS$_INVSTRDES
 *     MTH$     signals SS$_ACCVIO     signals MTH$_WRONUMARG
 *     others   signals SS$_ACCVIO     returns LIB$_WRONUMARG    returns LIB$_INVSTRDES
 */
#pragma once

#include "base/memory.h"
#include "base/text.h"
#include "vax/messages.h"

typedef struct Call Call;

typedef enum {
    LINKAGE_CALL,
    LINKAGE_JSB,
    LINKAGE_DATA, /* not code but a read-only table, which `fill` makes */
} Linkage;

enum {
    ROUTINE_DATA_SIZE = 256
};

typedef struct {
    const char *name;
    VmsStatus (*function)(Call *call); /* its result goes to R0 */
    const char *signature;
    Linkage linkage;
    int variant;      /* tells apart routines that share a function */
    const char *note; /* for the manual: how it differs from VMS, if it does */
    void (*fill)(uint8_t table[ROUTINE_DATA_SIZE], int variant);
} Routine;

typedef struct {
    const char *title;
    const Routine *routines;
    size_t count;
} RoutineFamily;

#define ROUTINE_FAMILY(title, routines)                                                            \
    {                                                                                              \
        title, routines, COUNT_OF(routines)                                                        \
    }

/* One word of a signature. */
typedef struct {
    Text name;
    Text kind; /* empty for a number passed by value */
    bool is_output, is_optional, repeats;
} Parameter;

/* Describes the argument at `position`, from 1. False if the routine takes none there. */
bool routine_parameter(const Routine *routine, unsigned position, Parameter *parameter);

unsigned routine_fewest_arguments(const Routine *routine);
