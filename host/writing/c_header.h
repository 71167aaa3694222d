/* Writes the C declarations for an interface. */
#pragma once

#include "base/buffer.h"
#include "host/interface/interface.h"

/* False after a report, if C cannot spell one of the names. */
bool c_header_write(const Interface *interface, Diagnostics *diagnostics, Buffer *out);
