/* Looks at the process's clock only while a hot block waits, since each look is a system call. */
#include "vm/native/credit.h"

#include <time.h>

enum {
    SHARE = 32, /* of the time, one part in so many */
    COST_OF_STARTING = 600000,
    TIME_BEFORE_STARTING = 7000000,
    COST_OF_NODE = 5000,
    LEAST_NODES = 48,
    OVERDRAFT = 800000,
    SMALL_PROGRAM = 40 << 10, /* bytes of threaded code: a few hundred instructions */
    MOST_CREDIT = 100000000,
    FIRST_SUSPENSION = 500000,
    /* In instructions. A run of fewer than the first has little to gain. */
    FIRST_LOOK = 300000,
    LOOK_INTERVAL = 100000,
    LATEST_START = 16000000, /* whatever the clock says */
};

/* Since the last look. The clock starts again in a child process. */
static int64_t time_passed(VmNativeState *native)
{
    int64_t before = native->time;
    native->time = (int64_t)clock() * (1000000000 / CLOCKS_PER_SEC);
    native->next_look = native->clock + LOOK_INTERVAL;
    return native->time > before ? native->time - before : 0;
}

static void earn_share(VmNativeState *native)
{
    native->credit += time_passed(native) / SHARE;
    if (native->credit > MOST_CREDIT)
        native->credit = MOST_CREDIT;
}

/* A small program may overdraw: it has little to compile, and gains most once all of that is. */
static int64_t spendable(const VmCore *core)
{
    return core->native.credit + (core->cache.block_bytes < SMALL_PROGRAM ? OVERDRAFT : 0);
}

static bool suffices(const VmCore *core)
{
    if (core->native.region)
        return spendable(core) >= 0;
    return core->native.clock >= LATEST_START ||
           (spendable(core) >= COST_OF_STARTING && core->native.time >= TIME_BEFORE_STARTING);
}

unsigned credit_in_nodes(const VmCore *core)
{
    return LEAST_NODES + (spendable(core) > 0 ? spendable(core) / COST_OF_NODE : 0);
}

bool credit_may_allow(const VmCore *core)
{
    return suffices(core) || core->native.clock >= core->native.next_look;
}

bool credit_allows(VmCore *core)
{
    VmNativeState *native = &core->native;
    if (native->clock < FIRST_LOOK)
        return false;
    if (!suffices(core) && native->clock >= native->next_look)
        earn_share(native);
    return suffices(core);
}

void credit_begin_spending(VmNativeState *native)
{
    earn_share(native);
}

void credit_charge(VmNativeState *native)
{
    native->credit -= time_passed(native);
}

void credit_suspend(VmNativeState *native, unsigned doublings)
{
    time_passed(native);
    native->credit = -OVERDRAFT - ((int64_t)FIRST_SUSPENSION << doublings);
}
