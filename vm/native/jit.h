/* What the compiler knows as it goes through a region, and how it writes host instructions.
 *
 * The host's registers hold the Vm's address, the fuel, and ten VAX registers: see homes.h.
 * RAX, RCX and RDX are scratch. A host register that holds a VAX register has zeros above its low
 * longword. */
#pragma once

#include "vm/native/depot.h"
#include "vm/native/region.h"

#define HOST_VM HOST_BX
#define FUEL place_register(HOST_BP, 4)

#define EAX place_register(HOST_AX, 4)
#define ECX place_register(HOST_CX, 4)
#define EDX place_register(HOST_DX, 4)
#define RAX place_register(HOST_AX, 8)
#define RCX place_register(HOST_CX, 8)
#define RDX place_register(HOST_DX, 8)
#define XMM0 place_vector(0)
#define XMM1 place_vector(1)
#define XMM2 place_vector(2)
#define XMM3 place_vector(3)
#define NUMBER(value) place_constant(value, 4)

enum {
    /* HOST_VM points this far into the Vm, which gives more of it displacements of one byte. */
    VM_BIAS = 128,
    /* The host's registers for R0 to R5 are those that a C function may change. */
    UNSAVED_REGISTERS = (1 << 6) - 1,
    /* Guest addresses below this fit in a host instruction. */
    FARTHEST_DISPLACEMENT = INT32_MAX - sizeof(VmSpace) - VM_PAGE_SIZE,
    ALL_REGISTERS = (1 << VM_PC) - 1,
    STACK_ALIGNMENT = 16, /* at a call of a C function */
};

/* How the condition codes can be found: see conditions.h. */
typedef struct {
    Place left, right;       /* N and Z tell their signed order */
    ZydisMnemonic operation; /* CMP; or ADD or SUB, which made `left` with `addend` */
    Place addend;
    uint8_t stored;   /* the codes that are in the VmCore */
    uint8_t clear;    /* which of V and C are known to be clear */
    uint8_t derived;  /* which of them the operation gives */
    bool is_in_flags; /* the host's flags are still those of the operation */
} Conditions;

/* Offsets from a register, from `start` up to `end`. */
typedef struct {
    int16_t start, end;
} Span;

/* The VAX registers whose floating values have a shadow, as a mask for each of F, D and G, sixteen
 * bits apart: see instructions/floating.h. */
typedef uint64_t Shadows;

static inline Shadows shadow_of(unsigned number, OperandType type)
{
    return (Shadows)1 << (number + (type == TYPE_F ? 0 : type == TYPE_D ? 16 : 32));
}

/* All that is known at one point in the code. */
typedef struct {
    Conditions conditions;
    Span readable[VM_PC], writable[VM_PC]; /* memory that has been checked */
    Shadows shadows;
    int debt; /* instructions that are not yet taken from the fuel */
} State;

typedef struct {
    Label label;
    bool is_reached;
    State state;
} Arrival;

typedef void SubroutineWriter(Jit *jit, const void *argument);

struct Jit {
    Vm *vm;
    Depot *depot;
    bool has_enables; /* the code must allow for the PSW's IV, FU and DV */
    Assembly assembly;
    Arrival *arrivals; /* by the node's number */
    Label subroutine_labels[DEPOT_MOST_SUBROUTINES];
    State state;
    uint16_t changed; /* the VAX registers that code since the last entry or loop head has set */

    /* The instruction being compiled. */
    const Node *node;
    State before;
    Label bail;
    bool has_committed; /* it has changed the guest's state, and may no longer bail */
    bool has_stepped;
    bool may_trap;
};

static inline Place vm_place(size_t offset, unsigned size)
{
    return place_memory(HOST_VM, (int64_t)offset - VM_BIAS, size);
}

#define CORE(member) vm_place(offsetof(VmCore, member), sizeof((VmCore *)0)->member)

/* An element of an array of the VmSpace. */
static inline Place vm_element(size_t offset, HostRegister index, unsigned scale, unsigned size)
{
    return place_indexed(HOST_VM, index, scale, (int64_t)offset - VM_BIAS, size);
}

/* Eight bytes that one instruction may use as it likes. */
static inline Place temporary(unsigned number, unsigned size)
{
    return vm_place(offsetof(VmCore, temporaries) + number * sizeof(VmTemporary), size);
}

/* A constant that is too wide for an instruction, in memory. */
static inline Place quadword_constant(Jit *jit, uint64_t value)
{
    return x86_add_quadword(&jit->assembly, value);
}

/* Where a VAX register lives. */
Place home_of(const Jit *jit, unsigned number);

/* The VAX register that lives there, or else VM_PC. */
unsigned home_owner(const Jit *jit, Place place);

/* Whether the next instruction may overwrite the place, or what its address depends on. */
bool place_is_scratch(Place place);

/* Guest memory at an address that has been checked. `base` may be HOST_NONE. */
Place place_in_guest(const Jit *jit, HostRegister base, int64_t displacement, unsigned size);

/* Writes a host instruction, and forgets what that makes untrue. */
void emit_instruction(Jit *jit, ZydisMnemonic mnemonic, const Place *operands, unsigned count);

#define EMIT_AS(mnemonic, ...)                                                                     \
    emit_instruction(jit, mnemonic, (const Place[]){__VA_ARGS__},                                  \
                     sizeof(const Place[]){__VA_ARGS__} / sizeof(Place))
#define EMIT(name, ...) EMIT_AS(ZYDIS_MNEMONIC_##name, __VA_ARGS__)
#define EMIT_ALONE(name) emit_instruction(jit, ZYDIS_MNEMONIC_##name, NULL, 0)

/* None of these four changes the host's flags. A move between places of one size may use RCX. */
void emit_move(Jit *jit, Place to, Place from);
void emit_zero_extend(Jit *jit, Place to_register, Place from);
void emit_sign_extend(Jit *jit, Place to_register, Place from);
void emit_address(Jit *jit, Place to_register, Place memory);

/* An instruction with two operands, of which any may be a constant or in memory. May use RCX. */
void emit_operation(Jit *jit, ZydisMnemonic mnemonic, Place first, Place second);

/* Copy VAX registers, as a mask, between their homes and the Vm. */
void emit_save_registers(Jit *jit, unsigned mask);
void emit_load_registers(Jit *jit, unsigned mask);

Label label_new(Jit *jit);
Label label_here(Jit *jit);
void label_bind(Jit *jit, Label label);
void jump_if(Jit *jit, HostCondition condition, Label label);
void jump_to(Jit *jit, Label label);

/* Code out of line. It starts with the current state, which is put back at its end. */
typedef struct {
    Label label;
    Label resume;
    Section outer;
    State state;
} Aside;

Aside aside_begin(Jit *jit, Section section);
void aside_end(Jit *jit, const Aside *aside);

/* Begins a rare case, which runs if the host's flags meet the condition. After aside_end, bind
 * Aside.resume where it is to go on; aside_rejoin does all that for a case that goes on at once. */
Aside aside_if(Jit *jit, HostCondition condition);
void aside_rejoin(Jit *jit, const Aside *aside);

static inline const Specifier *specifier_at(const Jit *jit, unsigned position)
{
    return &jit->node->instruction.specifiers[position];
}

static inline unsigned last_position(const Jit *jit)
{
    return jit->node->instruction.count - 1;
}

static inline int rule_variant(const Jit *jit)
{
    return jit->node->rule->variant;
}
