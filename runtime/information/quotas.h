/* What the process has used of the quotas that several layers draw on, for $GETJPI. */
#pragma once

#include "runtime/core/process.h"

enum {
    QUOTA_OPEN_FILES = 16383
};

/* Counts a disk file that has been opened (1) or closed (-1), by RMS or on a channel. */
void quota_count_file(Runtime *runtime, int change);

unsigned quota_files_left(Runtime *runtime);
