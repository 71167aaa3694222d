/* The system macro library, built into the program from the .mar files in this folder and from the
 * symbol and service tables in vax/. */
#pragma once

#include "base/text.h"

/* The file of the generated macros that only define symbols, such as $SSDEF. */
#define STARLET_SYMBOLS_FILE "starlet/(symbols)"

/* It holds no pointers, which would each need a relocation at start-up. */
typedef struct {
    char name[32];
    char file[24];          /* for diagnostics: "starlet/fab.mar" */
    unsigned line;          /* of its .MACRO in that file */
    unsigned start, length; /* of its text; see starlet_source */
} StarletMacro;

/* Sorted by name. */
extern const StarletMacro starlet_macros[];
extern const size_t starlet_macro_count;

/* The name is in upper case. NULL if the library has no such macro. */
const StarletMacro *starlet_find(Text name);

/* From .MACRO to .ENDM; every line ends in a line feed. */
Text starlet_source(const StarletMacro *macro);
