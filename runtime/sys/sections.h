/* Sections. A file's blocks are copied into pages, and the pages that have changed are copied back
 * by $UPDSEC, when they are deleted, and at exit. */
#pragma once

#include "runtime/sys/pages.h"

/* Writes back the changed pages of any sections in this range, and unmaps them from their files. */
VmsStatus sections_release(Runtime *runtime, PageRange range);
