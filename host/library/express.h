/* The two calls that programs make most often, taken straight from the host's registers: a routine
 * with a few arguments, and an RMS service on a RAB. Anything unusual is passed on to
 * enter_from_host before any of the call is made. */
#pragma once

#include "host/library/crossing.h"

/* Sets the entry's `express`, if it can have one. Its plan must be ready. */
void express_prepare(Entry *entry);
