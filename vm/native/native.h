/* The native tier, as the run loop sees it: threaded code whose hot regions become x86-64 code.
 * docs/vm.md explains it. Where it is not built, threaded code runs alone. */
#pragma once

#include "vm/fast/fast.h"
#include "vm/native/features.h"

#ifdef VM_HAS_NATIVE_TIER

/* As fast_run, and compiles what has become hot. */
FastExit native_run(Vm *vm);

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
