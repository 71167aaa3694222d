/* DCL's absolute, delta and combination times, which it hands to a program in full. */
#pragma once

#include "base/buffer.h"
#include "vax/time.h"

/* The text is in capitals. Each appends the time as $BINTIM takes it, or returns false. */
bool dcl_absolute_time(Text text, VmsTime now, Buffer *out);
bool dcl_delta_time(Text text, Buffer *out);
