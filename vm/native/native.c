/* Decides what to compile, and when.
 *
 * Threaded code counts nothing. A block gains heat when a run starts at it after a pause, which
 * samples the program, or after native code has left for it. A hot block is compiled when there is
 * credit for it: see credit.h. */
#include "vm/native/native.h"

#include "vm/fast/exits.h"
#include "vm/fast/translate.h"
#include "vm/frame.h"
#include "vm/marks.h"
#include "vm/native/compile.h"
#include "vm/native/credit.h"
#include "vm/native/crossing.h"
#include "vm/native/linkage.h"
#include "vm/native/setbacks.h"

/* Heat and intervals are in instructions run. */
enum {
    SAMPLE_INTERVAL = 4096,
    BRIEF_RUN = 128,
    UNWATCHED_RUNS = 101, /* a prime, so that the runs that are watched are not always the same */
    MOST_HEAT = 1 << 24,
};

/* Changing the engine forgets the code, of which a failure may have left part unable to run. */
static void give_up(Vm *vm)
{
    vm_set_engine(vm, VM_ENGINE_THREADED);
}

static bool start(Vm *vm)
{
    VmNativeState *native = &vm_core(vm)->native;
    if (!depot_open(depot_of(vm)))
        return false;
    native->region = memory_allocate(sizeof(Region));
    native->region->vm = vm;
    rule_fill_index(native->region->rules);
    credit_charge(native);
    return true;
}

/* The linkage, and so all native code, depends on the first region's choice of homes. */
static bool install(Region *region)
{
    Depot *depot = depot_of(region->vm);
    if (!depot->linkage_size) {
        depot->homes = homes_choose(region);
        if (!linkage_install(region->vm, crossing_run_ops))
            return false;
    }
    if (!compile_region(region))
        return false;
    for (const Node *node = region->nodes; node < region->nodes + region->count; node++) {
        uint32_t pc = node->instruction.pc;
        const Op *first = node_is_entered_from_outside(node) ? cache_find(region->vm, pc) : NULL;
        if (first)
            crossing_replace_block(cache_block_of(first), depot_find_code(depot, pc));
    }
    return true;
}

void native_destroy(Vm *vm)
{
    depot_close(depot_of(vm));
    free(vm_core(vm)->native.region);
}

/* From the PC, whose block this is. */
static void compile(Vm *vm, Block *block)
{
    VmCore *core = vm_core(vm);
    VmNativeState *native = &core->native;
    uint32_t generation = core->cache.generation;
    bool is_eager = core->engine == VM_ENGINE_EAGER;
    if (!native->region && !start(vm)) {
        give_up(vm);
        return;
    }
    setbacks_note_lost_code(vm);
    depot_refresh(vm);
    if (!depot_has_room(depot_of(vm), REGION_MOST_EDGES + REGION_MOST_NODES)) {
        marks_forget_code(vm);
        return;
    }
    native->region->needs_first_entry = native->heat == HEAT_OF_EXIT || is_eager;
    region_discover(native->region, is_eager ? REGION_MOST_INSTRUCTIONS : credit_in_nodes(core));
    if (generation != core->cache.generation)
        return;
    if (!native->region->count)
        block->heat = REFUSED;
    else if (!install(native->region))
        give_up(vm);
}

static bool is_worth_compiling(VmCore *core, Block *block)
{
    VmNativeState *native = &core->native;
    if (block->heat == REFUSED)
        return false;
    if (block->heat < MOST_HEAT)
        block->heat += native->heat;
    return core->engine == VM_ENGINE_EAGER || (block->heat >= HOT && credit_allows(core));
}

static void account(Vm *vm, int count)
{
    VmNativeState *native = &vm_core(vm)->native;
    native->clock += count;
    native->heat = native->reason == REASON_LEFT ? HEAT_OF_EXIT : 0;
    native->since_sample += count - native->instructions_run;
    if (native->since_sample >= SAMPLE_INTERVAL) {
        native->heat = native->since_sample;
        native->since_sample = 0;
    }
    if (native->instructions_run || native->reason)
        setbacks_weigh_run(vm);
    native->reason = native->instructions_run = native->call_outs = 0;
}

/* Code that keeps needing the plain path, or that the tier has retreated from, may run a few
 * instructions at a time. Choosing and accounting for each such run would slow it by an eighth, so
 * one stands for the next many. */
static inline FastExit end_run(Vm *vm, uint64_t budget, FastExit exit)
{
    VmCore *core = vm_core(vm);
    VmNativeState *native = &core->native;
    uint64_t count = budget - vm->budget + (exit == FAST_NEEDS_PLAIN);
    bool is_brief = (exit == FAST_NEEDS_PLAIN || native->retreats) && count < BRIEF_RUN &&
                    !native->reason && !native->instructions_run && core->engine != VM_ENGINE_EAGER;
    native->unwatched_runs = is_brief && native->was_brief ? UNWATCHED_RUNS : 0;
    native->was_brief = is_brief;
    /* A gate's hook may have changed the budget at will. */
    account(vm, (count < 4 * FAST_MOST_FUEL ? (int)count : 1) * (1 + native->unwatched_runs));
    return exit;
}

static inline FastExit run_from(Vm *vm, const Op *first)
{
    uint64_t budget = vm->budget;
    return end_run(vm, budget, fast_run_from(vm, first));
}

static FastExit choose_and_run(Vm *vm, Block *block)
{
    VmCore *core = vm_core(vm);
    if (!block->native_code) {
        const void *code = core->native.region ? depot_find_current_code(vm, block->pc) : NULL;
        if (code) {
            crossing_replace_block(block, code);
        } else if (is_worth_compiling(core, block)) {
            credit_begin_spending(&core->native);
            compile(vm, block);
            credit_charge(&core->native);
            return FAST_PAUSED;
        }
    }
    return run_from(vm, block->ops);
}

/* A return from native code arrives where no block starts, yet needs no translating. */
static const Op *add_block(Vm *vm, uint32_t pc)
{
    const Op *first = vm_core(vm)->native.region ? translate_return_to(vm, pc) : NULL;
    return first ? first : translate_block_at(vm, pc);
}

FastExit native_watch_run(Vm *vm)
{
    const Op *first = cache_find(vm, vm->registers[VM_PC]);
    if (!first)
        first = add_block(vm, vm->registers[VM_PC]);
    return choose_and_run(vm, cache_block_of(first));
}

/* A run that was native from its start to its end has lost nothing, and heats no block. */
static inline void account_whole_run(VmNativeState *native)
{
    int count = native->instructions_run;
    native->instructions_run = 0;
    native->clock += count;
    native->gain += count;
}

FastExit native_run_towards(Vm *vm, uint32_t end)
{
    VmCore *core = vm_core(vm);
    const Op *first = cache_find_quickly(vm, vm->registers[VM_PC]);
    uint64_t budget = vm->budget;
    if (!first || !cache_block_of(first)->native_code || vm->psl & PSW_ENABLES ||
        budget < FAST_MOST_FUEL + BLOCK_MOST_INSTRUCTIONS)
        return native_run(vm);
    core->cache.is_stale = false;
    vm->budget -= FAST_MOST_FUEL;
    Departure departure = crossing_enter(vm, cache_block_of(first), conditions_from_psl(vm),
                                         FAST_MOST_FUEL + crossing_take_fuel(vm));
    if (UNLIKELY(departure.reason != REASON_LEFT || vm->registers[VM_PC] != end ||
                 core->native.call_outs))
        return end_run(vm, budget, crossing_depart(vm, departure));
    crossing_pause(vm, departure);
    account_whole_run(&core->native);
    return FAST_PAUSED;
}
