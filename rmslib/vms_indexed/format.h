/* Settles the record format, which VMS keeps outside the file. */
#pragma once

#include "rmslib/vms_indexed/state.h"

/* Sets the record format, size and attributes, and `bare_size`. It moves along the buckets. */
VmsStatus format_settle(VmsIndexed *file, const RmsAttributes *stated);
