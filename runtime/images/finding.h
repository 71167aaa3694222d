/* Finds the file of a shareable image, as VMS does: by a logical name, or in SYS$SHARE. */
#pragma once

#include "runtime/core/process.h"

/* Its host path on the heap, or NULL. A file that was named beside the program comes first. The
 * others must be within the program's reach. `defaults` is empty for SYS$SHARE:.EXE.
 *
 * For a built-in image only a file so named, or a logical name, counts: a copy of VMS's whole
 * SYS$SHARE does not displace it. */
char *finding_shareable(Runtime *runtime, Text name, Text defaults);
