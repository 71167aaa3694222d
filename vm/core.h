/* The part of a VM's state that only the VM itself sees. */
#pragma once

#include <setjmp.h>

#include "base/array.h"
#include "vm/memory.h"

#define VM_ADDRESS_COUNT ((uint64_t)1 << 32)

enum {
    VM_TEMPORARY_COUNT = 6, /* one for each operand */
    VM_MOST_WINDOWS = 8,
};

typedef ARRAY(uint32_t) VmNumberList;
typedef uint64_t VmTemporary;

/* How much of VmSpace.code_cache is in use. */
typedef struct {
    uint32_t block_bytes;
    uint32_t data_bytes;
    uint32_t generation; /* changes whenever all decoded code is forgotten */
    bool is_stale;       /* that has happened since the fast path was last entered */
} VmCacheUse;

/* The state of the fast path while it calls a routine of the plain path. */
typedef struct {
    const struct Op *op;
    int64_t result;
    int fuel;
} VmCaller;

/* See windows.h. */
typedef struct {
    uint32_t start, end;
    uint32_t offsets, wide_offsets; /* how many an access of each width may start at */
    bool is_write;
} VmWindow;

typedef struct {
    uint32_t start, end;
    uint32_t floor; /* an access's last byte, less `end`, must be above this */
} VmStackWindow;

/* See vm/native/. */
typedef struct {
    /* The condition codes: N and Z are as after CMPL left, right. Threaded code shares C. */
    int32_t left;
    bool carry;
    int32_t right;
    bool overflow;

    uint64_t spare; /* one more temporary */
    VmStackWindow stack_window;
    VmWindow windows[VM_MOST_WINDOWS];
    unsigned window_count;
    uint64_t shadows[VM_AP]; /* of D values in registers */

    bool has_enables;     /* the program has set IV, FU or DV at some time */
    void *stack_base;     /* the host's stack pointer when native code was entered */
    int reason;           /* why native code was left in this run, if it was */
    int instructions_run; /* by it, in this run */
    int call_outs;        /* likewise */

    int since_sample, heat; /* `heat` is for the block at which the next run starts */
    bool was_brief;         /* the last run that was watched */
    int unwatched_runs;     /* that are still to come */
    int64_t credit, time;   /* see credit.h */
    uint64_t next_look;     /* at the time, by `clock` */
    int64_t gain;
    unsigned retreats;
    uint64_t clock;        /* instructions run on either fast tier */
    struct Region *region; /* the compiler's room, once the tier has started */
} VmNativeState;

typedef struct {
    Vm vm;

    /* The fast path's own registers. */
    uint32_t zero;
    VmTemporary temporaries[VM_TEMPORARY_COUNT];
    VmNativeState native;
    VmEngine engine;

    /* Where a fault goes, and what it puts back. */
    sigjmp_buf *escape;
    uint32_t registers_before[VM_REGISTER_COUNT];
    uint32_t psl_before;
    VmCaller caller; /* instead, if its op is set */

    VmStop pending; /* takes effect when the current instruction is complete */

    uint32_t gates_address, gates_size;
    VmGateHook *gate_hook;

    VmNumberList breakpoints;
    bool is_at_breakpoint;
    uint32_t breakpoint_reported;

    uint64_t own_start, own_end; /* the guest addresses that the VM itself finds memory for */

    VmNumberList decoded_pages, noted_pages; /* those with PAGE_DECODED, and with PAGE_NOTED */
    uint32_t unstable_trials;                /* how often unstable bytes have been trusted again */
    uint64_t unstable_steps; /* instructions run on the plain path since, for lying in such bytes */
    uint64_t overwrites;     /* stores into code since then */
    VmCacheUse cache;
} VmCore;

_Static_assert(sizeof(VmCore) <= offsetof(VmSpace, origin), "VmSpace.core is too small");

static inline VmCore *vm_core(Vm *vm)
{
    return (VmCore *)vm;
}

static inline VmSpace *vm_space(Vm *vm)
{
    return (VmSpace *)vm;
}

/* Whether the instruction at this address is a gate, and which. */
bool vm_gate_at(Vm *vm, uint32_t address, unsigned *number);

bool vm_has_breakpoint(Vm *vm, uint32_t address);
