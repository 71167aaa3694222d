/* What a piece of FDL says: the file's attributes, and also its name and how to open it. */
#pragma once

#include "rmslib/fdl/fdl.h"
#include "runtime/core/call.h"
#include "vax/vms.h"

/* The attributes that a file does not keep. The blocks have only their bits and fields. */
typedef struct {
    uint8_t fab[FAB$C_BLN], rab[RAB$C_BLN];
    char name[NAM$C_MAXRSS], default_name[NAM$C_MAXRSS]; /* they need not end in NUL */
} FdlUse;

typedef struct {
    const RmsAttributes *attributes;
    FdlUse use;
} FdlDescription;

typedef struct {
    Text source, defaults; /* each is a file's name, unless the flags say that it is the FDL */
    uint32_t flags;        /* FDL$M_SIGNAL, FDL$M_FDL_STRING, FDL$M_DEFAULT_STRING */
    Address statement;     /* a longword for the number of the last statement read, or 0 */
} FdlRequest;

/* The result lasts until the call ends. NULL if the FDL has a mistake, which has been reported. A
 * file that cannot be read ends the call with FDL$_OPENFDL. */
const FdlDescription *description_read(Call *call, FdlRequest request);

/* Appends lines of FDL. Unless `is_full`, it leaves out the options that are off. */
void description_write(Buffer *out, const FdlDescription *description, bool is_full);
