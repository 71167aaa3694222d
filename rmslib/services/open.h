/* The steps that $OPEN and $CREATE have in common. */
#pragma once

#include "rmslib/engine/engine.h"

/* `flags` are open(2)'s. Whatever the status, open_finish must follow. On success, no other
 * opener runs until then. */
VmsStatus open_begin(const char *path, const RmsOpening *opening, int flags, RmsFile **result);

/* Checks and completes the attributes, and chooses the organization. */
VmsStatus open_adopt(RmsFile *file, const RmsAttributes *attributes);

/* Frees the file, and sets `*result` to NULL, unless all has gone well. */
VmsStatus open_finish(RmsFile *file, VmsStatus status, RmsFile **result);

/* Tells the user, unless MACRO32_LOCKS=none, if the file has been opened without locks. */
void open_warn_if_unlocked(const RmsFile *file);

void open_free(RmsFile *file);
