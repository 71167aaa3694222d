/* Where threaded and native code meet. A block's first op may enter native code, and native code
 * calls out to ops for each instruction that it has no rule for. */
#pragma once

#include "vm/fast/cache.h"
#include "vm/fast/fast.h"
#include "vm/native/credit.h"
#include "vm/native/linkage.h"

/* A pause costs native code more than threaded code, since the host's calls are all abandoned. Each
 * instruction may take eight bytes of the host's stack. */
enum {
    CROSSING_MORE_FUEL = 2 * FAST_MOST_FUEL
};

/* Of a Block, in instructions run: see native.c. */
enum {
    HEAT_OF_EXIT = 256,
    HOT = 8192,
    REFUSED = -1,
};

static inline void crossing_store_result(VmNativeState *native, int64_t result)
{
    native->left = (int32_t)result;
    native->right = 0;
    native->overflow = result_overflows(result);
}

static inline int64_t crossing_load_result(const VmNativeState *native)
{
    return (native->left > native->right) - (native->left < native->right) +
           native->overflow * RESULT_OVERFLOW;
}

/* Takes more fuel for native code, if the budget has it. */
static inline int crossing_take_fuel(Vm *vm)
{
    int more = vm->budget >= CROSSING_MORE_FUEL + BLOCK_MOST_INSTRUCTIONS ? CROSSING_MORE_FUEL : 0;
    vm->budget -= more;
    return more;
}

/* Runs the block's native code. */
static inline Departure crossing_enter(Vm *vm, const Block *block, int64_t result, int fuel)
{
    VmNativeState *native = &vm_core(vm)->native;
    crossing_store_result(native, result);
    Departure departure = ((Enter *)depot_of(vm)->linkage.enter)(vm, block->native_code, fuel);
    native->instructions_run += fuel - departure.fuel;
    credit_earn(native, (int)(fuel - departure.fuel));
    return departure;
}

/* Makes the Vm exact after that, whatever the reason was. */
FastExit crossing_depart(Vm *vm, Departure departure);

/* The part of it that REASON_LEFT needs. */
static inline void crossing_pause(Vm *vm, Departure departure)
{
    vm->psl = conditions_psl(vm, crossing_load_result(&vm_core(vm)->native));
    vm->budget += departure.fuel;
}

/* From now on, the block runs this code instead of its ops, unless that keeps leaving at once. */
void crossing_replace_block(Block *block, const void *code);

/* The ops for a call out to the instruction at this PC. NULL if it jumps, calls or returns, or is
 * for the plain path. This may empty the code cache. */
const Op *crossing_translate(Vm *vm, uint32_t pc);

/* The OpsRunner for them. */
FastExit crossing_run_ops(Vm *vm, const Op *op, int fuel);
