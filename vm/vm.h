/* A user-mode VAX: its state, how to run it, and why a run stops. It knows nothing of VMS.
 *
 * Whenever a run has stopped, and inside a gate hook, `registers` and `psl` are exact and may be
 * changed freely. Memory is reached through vm/memory.h. */
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    VM_AP = 12,
    VM_FP,
    VM_SP,
    VM_PC,
    VM_REGISTER_COUNT
};

enum {
    VM_PSL_C = 1 << 0,
    VM_PSL_V = 1 << 1,
    VM_PSL_Z = 1 << 2,
    VM_PSL_N = 1 << 3,
    VM_PSL_T = 1 << 4,
    VM_PSL_IV = 1 << 5,
    VM_PSL_FU = 1 << 6,
    VM_PSL_DV = 1 << 7,
    VM_PSL_TP = 1 << 30,
    VM_PSL_CONDITIONS = VM_PSL_N | VM_PSL_Z | VM_PSL_V | VM_PSL_C,
    VM_PSL_USER = 0x03C00000, /* the current and the previous mode */
};

typedef enum {
    /* Faults: the registers, the PC too, and the PSL are as before the instruction. */
    VM_FAULT_ACCESS,
    VM_FAULT_RESERVED_OPCODE,
    VM_FAULT_PRIVILEGED,
    VM_FAULT_CUSTOMER_OPCODE, /* XFC */
    VM_FAULT_RESERVED_OPERAND,
    VM_FAULT_RESERVED_MODE,
    VM_FAULT_BREAKPOINT, /* BPT */
    VM_FAULT_TRACE,      /* the T bit was set when the previous instruction began */
    VM_FAULT_FLOAT_OVERFLOW,
    VM_FAULT_FLOAT_DIVIDE,
    VM_FAULT_FLOAT_UNDERFLOW,
    /* Traps: the instruction is complete, and the PC is that of the next one. */
    VM_TRAP_INTEGER_OVERFLOW,
    VM_TRAP_INTEGER_DIVIDE,
    VM_TRAP_DECIMAL_OVERFLOW,
    VM_TRAP_DECIMAL_DIVIDE,
    VM_TRAP_SUBSCRIPT,
    VM_TRAP_CHMK,
    VM_TRAP_CHME,
    VM_TRAP_CHMS,
    VM_TRAP_CHMU,
} VmExceptionKind;

typedef struct {
    VmExceptionKind kind;
    uint32_t pc;        /* of the instruction that caused it, for a trap too */
    uint32_t parameter; /* the address that could not be reached, or the operand of CHMx */
    bool is_write;      /* of an access fault */
} VmException;

typedef enum {
    VM_STOP_NONE,       /* only from vm_step: the instruction ran, and nothing happened */
    VM_STOP_REQUESTED,  /* a gate hook returned false */
    VM_STOP_EXCEPTION,  /* see `exception` */
    VM_STOP_INTERRUPT,  /* `interrupt` was set; it is clear again */
    VM_STOP_BUDGET,     /* `budget` is zero */
    VM_STOP_BREAKPOINT, /* before the instruction; the next run starts by executing it */
    VM_STOP_WATCH,      /* after the instruction or gate that wrote at `watched_address` */
} VmStop;

/* How instructions are run. Every engine gives the same results. */
typedef enum {
    VM_ENGINE_NATIVE, /* threaded code, whose hot parts are compiled if the host allows */
    VM_ENGINE_THREADED,
    VM_ENGINE_PLAIN,
    VM_ENGINE_EAGER, /* compiles everything before it first runs, which is for finding faults */
} VmEngine;

typedef struct Vm Vm;

/* A gate is three bytes: VM_GATE_OPCODE and a word, its number. Outside the range given to
 * vm_set_gates that opcode is XFC, and faults.
 *
 * The hook is called with the PC just past the gate, and returns whether to go on, from whatever PC
 * it leaves. It may call vm_run, and may longjmp out of any number of runs: they own nothing. */
typedef bool VmGateHook(Vm *vm, unsigned number);

enum {
    VM_GATE_OPCODE = 0xFC,
    VM_GATE_SIZE = 3,
};

struct Vm {
    uint32_t registers[VM_REGISTER_COUNT];
    uint32_t psl;
    VmException exception;
    uint32_t watched_address;
    /* Instructions still allowed, counted down exactly. It starts at UINT64_MAX. */
    uint64_t budget;
    /* A signal handler may set this. The run stops within about 25,000 instructions. */
    volatile sig_atomic_t interrupt;
    void *context; /* the owner's, for its gate hook */
};

/* Nothing is mapped, the registers are zero and the PSL is VM_PSL_USER. NULL, with errno set, if
 * the host refuses the address space. */
Vm *vm_create(void);

/* The same, but a guest address is the host's address. The VM reserves the addresses from
 * `own_start` up to `own_end`, which are multiples of 64 KiB and may be equal, and vm_map treats
 * them as a private VM does. EEXIST if the host uses one already. All other addresses are the
 * host's: the guest reaches those that vm_map declares, which the host must then keep mapped.
 *
 * The host may write data anywhere at any time, but instructions only through vm_writable. */
Vm *vm_create_shared(uint32_t own_start, uint32_t own_end);

void vm_destroy(Vm *vm);

void vm_set_engine(Vm *vm, VmEngine engine);

void vm_set_gates(Vm *vm, uint32_t address, uint32_t size, VmGateHook *hook);

/* Runs from the PC until there is a reason to stop. */
VmStop vm_run(Vm *vm);

/* Runs one instruction on the plain path, whether or not it has a breakpoint. */
VmStop vm_step(Vm *vm);

/* Neither changes guest memory, nor slows code that does not meet it. A watch fails only if the
 * host refuses memory. */
void vm_set_breakpoint(Vm *vm, uint32_t address, bool is_set);
bool vm_set_watch(Vm *vm, uint32_t address, uint32_t size, bool is_set);
