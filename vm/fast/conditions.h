/* The condition codes on the fast path, where they are always exact and seldom computed.
 *
 * An instruction leaves its `result` in a host register, before it is cut down to a longword. N and
 * Z are those of the low longword, and V is set if that is not the whole. A byte or word that may
 * have overflowed is shifted to the top of the longword. C, which most instructions keep, is
 * VmCore.carry. No result has both N and Z; such a PSL runs on the plain path. */
#pragma once

#include "vax/numbers/wide.h"
#include "vm/core.h"

#define RESULT_OVERFLOW ((int64_t)1 << 32)

SPECIALISED bool result_overflows(int64_t result)
{
    return result != (int32_t)result;
}

/* A fused branch is taken for a range of longwords, which may wrap round. A zeroed one is empty. */
typedef struct {
    uint32_t first, count;
} Condition;

SPECIALISED bool condition_holds(const Condition *condition, uint32_t value)
{
    return value - condition->first < condition->count;
}

/* Which value a fused branch looks at. */
typedef enum {
    FUSION_NONE,
    FUSION_SIGNED,   /* the result */
    FUSION_UNSIGNED, /* the order of two unsigned operands */
} Fusion;

static inline bool conditions_fit_fast_path(uint32_t psl)
{
    const uint32_t both = VM_PSL_N | VM_PSL_Z;
    return !(psl & (VM_PSL_T | VM_PSL_TP)) && (psl & both) != both;
}

SPECIALISED int64_t conditions_from_psl(Vm *vm)
{
    static const int64_t results[VM_PSL_CONDITIONS + 1] = {
        [0] = 1,
        [VM_PSL_Z] = 0,
        [VM_PSL_N] = -1,
        [VM_PSL_V] = RESULT_OVERFLOW + 1,
        [VM_PSL_V | VM_PSL_Z] = RESULT_OVERFLOW,
        [VM_PSL_V | VM_PSL_N] = RESULT_OVERFLOW - 1,
    };
    vm_core(vm)->native.carry = vm->psl & VM_PSL_C;
    return results[vm->psl & (VM_PSL_N | VM_PSL_Z | VM_PSL_V)];
}

SPECIALISED uint32_t conditions_psl(Vm *vm, int64_t result)
{
    return (vm->psl & ~VM_PSL_CONDITIONS) + ((int32_t)result < 0) * VM_PSL_N +
           ((int32_t)result == 0) * VM_PSL_Z + result_overflows(result) * VM_PSL_V +
           vm_core(vm)->native.carry * VM_PSL_C;
}
