/* Tells a file that RMS has erased from one that another tool has removed or replaced, as rm, rsync
 * and mv to another file system do. Those who have it open can go on writing either.
 *
 * RMS sets the sticky bit of a file whose last name it has taken. Only its openers can see that. */
#pragma once

#include "vax/messages.h"

/* These bracket a step that may take a file's last name. The first gives a descriptor, or -1. */
int erasure_begin(const char *path);
void erasure_end(int descriptor);

/* RMS$_FNF if another tool has taken the last name. Where the user cannot set that bit, the name
 * counts as erased by RMS. */
VmsStatus erasure_check(int descriptor);
