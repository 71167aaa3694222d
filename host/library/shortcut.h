/* The short way into a routine, for the usual kinds of argument and their usual values. All else
 * goes by arguments.h, which is also what reports a mistake. */
#pragma once

#include "host/library/crossing.h"
#include "host/library/words.h"

/* Fills in the entry's plan. */
void shortcut_prepare(Entry *entry);

/* Makes the call and gives its outputs back. False, with nothing done, if it is not a usual one. */
bool shortcut_call(Crossing *crossing, const HostWords *words);
