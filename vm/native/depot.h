/* What the native tier keeps between compilations: its code, and where that can be entered.
 *
 * The code is never changed once it is installed, and no page of it is writable and executable at
 * once. It relies on what threaded code relies on, and is forgotten whenever that is. */
#pragma once

#include "vm/core.h"
#include "vm/native/homes.h"
#include "vm/native/x86.h"

enum {
    DEPOT_CODE_SIZE = 32 << 20,
    DEPOT_BUCKETS = 1 << 16,
    DEPOT_SLOTS = 1 << 16,
    DEPOT_MOST_SUBROUTINES = 64,
};

/* Native code jumps through a slot, with the PC in EAX, to a place that it was compiled before.
 * Those with the same pc % DEPOT_BUCKETS form a chain. Each chain ends with slot zero, which always
 * leaves native code. */
typedef struct {
    uint32_t pc;
    uint16_t next;
    const void *code; /* Linkage.leave until there is some */
} Slot;

/* The code that outlasts the rest: see linkage.h. */
typedef struct {
    const void *enter, *dispatch, *leave, *bail, *trap, *call_out;
} Linkage;

/* Code that regions share: see subroutine.h. */
typedef struct {
    const void *writer, *argument;
    const void *code;
} Subroutine;

/* How often an instruction has bailed of late. */
typedef struct {
    uint32_t pc, count;
    uint64_t time; /* of the last, by VmNativeState.clock */
} BailCount;

/* The layout of VmSpace.native. */
typedef struct {
    uint8_t *code;
    size_t code_size, linkage_size;
    Homes homes;
    Linkage linkage;
    uint32_t generation; /* of the threaded code that all this belongs with */
    size_t instructions; /* how many have been compiled in that generation */
    unsigned last_slot;
    Subroutine subroutines[DEPOT_MOST_SUBROUTINES];
    unsigned subroutine_count;
    BailCount bails[256];
    Encoder encoder;
    uint16_t buckets[DEPOT_BUCKETS];
    Slot slots[DEPOT_SLOTS];
} Depot;

_Static_assert(sizeof(Depot) <= VM_NATIVE_SIZE, "VmSpace.native is too small");

static inline Depot *depot_of(Vm *vm)
{
    return (Depot *)vm_space(vm)->native;
}

/* False if the host cannot run native code. */
bool depot_open(Depot *depot);
void depot_close(Depot *depot);

/* Forgets everything but the linkage, if threaded code has been forgotten since the last call. */
void depot_refresh(Vm *vm);

/* Whether there is room for the code of any region, and for this many more slots. */
bool depot_has_room(const Depot *depot, size_t slots);

/* Makes the code executable, and gives its start. NULL if the host refuses. */
const uint8_t *depot_install(Depot *depot, const Assembly *assembly);

/* Makes the code so far outlast the rest. Its pages are never made writable again. */
void depot_keep_code(Depot *depot);

/* Takes a free slot if the PC has none. */
Slot *depot_slot(Depot *depot, uint32_t pc);

/* NULL unless native code can be entered at this PC. */
const void *depot_find_code(const Depot *depot, uint32_t pc);

/* The same, without assuming that the depot is fresh. */
static inline const void *depot_find_current_code(Vm *vm, uint32_t pc)
{
    const Depot *depot = depot_of(vm);
    return depot->generation == vm_core(vm)->cache.generation ? depot_find_code(depot, pc) : NULL;
}
