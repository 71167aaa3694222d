/* What the rest of the engine knows of a relative file's layout. */
#pragma once

#include "rmslib/host/disk.h"

/* Whether the file begins with a relative file's prologue. */
bool relative_is_recognised(Disk *disk);
