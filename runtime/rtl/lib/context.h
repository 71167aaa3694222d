/* A context is a block of the program's heap that a routine keeps its state in between calls. The
 * program can damage it, so a routine trusts nothing that it reads there. */
#pragma once

#include "runtime/core/call.h"
#include "vax/vms.h"

/* A context's first longword. */
typedef enum {
    CONTEXT_TIMER = 0x524D4954,                 /* "TIMR" */
    CONTEXT_DATE_TIME = 0x45544144,             /* "DATE" */
    CONTEXT_FILES = FAB$C_BLN << 8 | FAB$C_BID, /* it starts with a FAB, as programs expect */
} ContextKind;

/* The context whose address is in the longword at `cell`; if that is 0, a new zero-filled one.
 * Ends the call with LIB$_INVARG if the cell holds anything else. */
Address context_open(Call *call, Address cell, ContextKind kind, size_t size);

/* The same, but an empty cell also gives LIB$_INVARG. */
Address context_find(Call *call, Address cell, ContextKind kind);

/* Frees the context and clears the cell. */
void context_close(Call *call, Address cell, ContextKind kind);
