/* Records the attributes that the user states for a sequential or relative file. */
#pragma once

#include "rmslib/engine/engine.h"

/* The attributes last recorded for the file, whether or not they still match it. RMS$_IFA if there
 * are none. */
VmsStatus restate_recall(RmsFile *file, RmsAttributes *attributes);

/* For a file that is open, unshared and read-only, with stated attributes. */
VmsStatus restate_file(RmsFile *file);
