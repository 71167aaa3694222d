/* What an image in VMS's format tells of itself: its identity and version, and for a shareable one
 * its universal symbols, its global psects and the longwords that depend on where it is loaded. */
#pragma once

#include "linker/link.h"

/* After pass 2. */
void exports_finish(Link *link);
