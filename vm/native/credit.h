/* The processor time that compiling may spend, in nanoseconds.
 *
 * It is a small share of the time that the process has used, and a low estimate of what native code
 * has saved. So wherever a run ends, it has taken little longer than threaded code alone would
 * have. */
#pragma once

#include "vm/core.h"

/* For a stay in native code. An instruction saves about a nanosecond, and crossing loses ten. */
static inline void credit_earn(VmNativeState *native, int instructions)
{
    enum {
        COST_OF_CROSSING = 10
    };
    native->credit += instructions > COST_OF_CROSSING ? instructions - COST_OF_CROSSING : 0;
}

/* Whether a region may be compiled, or the tier be started, as far as is known without a look at
 * the time; and the same with such a look, if one is due. */
bool credit_may_allow(const VmCore *core);
bool credit_allows(VmCore *core);

/* How many instructions a region that is allowed may have. */
unsigned credit_in_nodes(const VmCore *core);

/* The second charges for the time since either was called. */
void credit_begin_spending(VmNativeState *native);
void credit_charge(VmNativeState *native);

/* Allows nothing for a while, which is twice as long with each doubling. */
void credit_suspend(VmNativeState *native, unsigned doublings);
