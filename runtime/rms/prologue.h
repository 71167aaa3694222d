/* The prolog levels of indexed files. All are stored alike here, but a program may ask for one and
 * is told which it has. */
#pragma once

#include "rmslib/attributes.h"

/* For XAB$W_PVN and XAB$B_PROLOG: 1 for a relative file, and 0 for a sequential one. */
uint8_t prologue_level(const RmsAttributes *attributes);

/* XAB$B_FLG as VMS reports it, without the compression that VMS would not apply to this key. `key`
 * is one of the file's. */
uint8_t prologue_key_flags(const RmsAttributes *attributes, const RmsKey *key);

/* XAB$W_DFL or XAB$W_IFL as VMS reports it: between half of the area's bucket and all of it. */
uint16_t prologue_fill(const RmsAttributes *attributes, uint8_t area, uint16_t wanted);

/* RMS$_NORMAL if VMS could build a prologue for these valid attributes. `*key` is the key at fault.
 */
VmsStatus prologue_check(const RmsAttributes *attributes, uint32_t *key);
