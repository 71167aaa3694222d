/* The native tier, as the run loop sees it: threaded code whose hot regions become x86-64 code.
 * docs/vm.md explains it. Where it is not built, threaded code runs alone. */
#pragma once

#include "vm/core.h"
#include "vm/fast/fast.h"
#include "vm/native/features.h"

#ifdef VM_HAS_NATIVE_TIER

FastExit native_watch_run(Vm *vm);

/* As fast_run, and compiles what has become hot. */
static inline FastExit native_run(Vm *vm)
{
    VmNativeState *native = &vm_core(vm)->native;
    if (!native->unwatched_runs)
        return native_watch_run(vm);
    native->unwatched_runs--;
    return fast_run(vm);
}

/* The same, and quicker for a procedure that is compiled already and soon returns to `end`. */
FastExit native_run_towards(Vm *vm, uint32_t end);

void native_destroy(Vm *vm);

#else

static inline FastExit native_run(Vm *vm)
{
    return fast_run(vm);
}

static inline FastExit native_run_towards(Vm *vm, uint32_t end __attribute__((unused)))
{
    return fast_run(vm);
}

static inline void native_destroy(Vm *vm __attribute__((unused)))
{
}

#endif
