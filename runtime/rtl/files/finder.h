/* A finder is a FAB and a NAM in the program's memory, with room for their names. The file routines
 * work through RMS's services on one, since a program's action routines are shown the FAB. */
#pragma once

#include "runtime/core/call.h"
#include "vax/vms.h"

enum {
    FINDER_STRING_SIZE = NAM$C_MAXRSS + 1,

    FINDER_FAB = 0,
    FINDER_NAM = FINDER_FAB + FAB$C_BLN,
    FINDER_RELATED_NAM = FINDER_NAM + NAM$C_BLN,
    FINDER_NAME = FINDER_RELATED_NAM + NAM$C_BLN,
    FINDER_DEFAULTS = FINDER_NAME + FINDER_STRING_SIZE,
    FINDER_RELATED = FINDER_DEFAULTS + FINDER_STRING_SIZE,
    FINDER_EXPANDED = FINDER_RELATED + FINDER_STRING_SIZE,
    FINDER_RESULTANT = FINDER_EXPANDED + FINDER_STRING_SIZE,
    FINDER_SIZE = FINDER_RESULTANT + FINDER_STRING_SIZE,
};

/* Fills in the blocks. Ends the call with LIB$_INVFILSPE if a name is too long. The names may lie
 * in the finder itself. */
void finder_prepare(Call *call, Address finder, Text name, Text defaults, Text related);

/* A prepared finder on the stack, which lasts until the call ends. */
Address finder_push(Call *call, Text name, Text defaults, Text related);

/* The rest work on any FAB that has a NAM. */

/* The resultant name, or else the expanded one, or else the one that was given. */
Text finder_best_name(Call *call, Address fab);

bool finder_is_wild(Call *call, Address fab);

/* Calls $SEARCH for the next file. */
VmsStatus finder_search(Call *call, Address fab);

/* Whether another search can follow one that returned this status. */
bool finder_can_go_on(Call *call, Address fab, VmsStatus status);

/* Makes RMS forget the search, by parsing an empty name. */
VmsStatus finder_end(Call *call, Address fab);

/* A context of LIB$FILE_SCAN is a finder that remembers the last name, from which the next name
 * takes its defaults. `cell` is the address of the context longword; if it is 0, nothing is
 * remembered. */
Text finder_remembered(Call *call, Address cell);
void finder_remember(Call *call, Address cell, Text name);
