/* Counts bails, gains and losses. */
#include "vm/native/setbacks.h"

#include "vm/marks.h"
#include "vm/native/credit.h"
#include "vm/native/linkage.h"

enum {
    /* An instruction that keeps bailing at shorter intervals is better left to threaded code. */
    SHORT_BAIL_INTERVAL = 400,
    LEAST_BAILS = 2000,
    BAILS_PER_NODE = 32, /* take as long as compiling it again */
};

/* Gains and losses are in units of what one native instruction gains. */
enum {
    LOSS_OF_CALL_OUT = 10,
    LOSS_OF_CROSSING = 30, /* to the run loop and back */
    LOSS_OF_NODE = 4000,   /* in compiling it again */
    MOST_LOSS = 1 << 17,
    MOST_GAIN = 1 << 24,
    MOST_RETREATS = 12,
};

static void notice_bail(Vm *vm)
{
    Depot *depot = depot_of(vm);
    uint32_t pc = vm->registers[VM_PC];
    uint64_t now = vm_core(vm)->native.clock;
    BailCount *bails = &depot->bails[pc % COUNT_OF(depot->bails)];
    bails->count = bails->pc != pc                           ? 0
                   : now - bails->time < SHORT_BAIL_INTERVAL ? bails->count + 1
                                                             : bails->count / 2;
    bails->pc = pc;
    bails->time = now;
    if (bails->count > BAILS_PER_NODE * depot->instructions + LEAST_BAILS) {
        bails->count = 0;
        if (vm_core(vm)->native.gain > 0)
            vm_core(vm)->native.gain = 0; /* which says nothing of the code with a call out */
        marks_add(vm, pc, 1, MARK_AWKWARD);
        marks_forget_code(vm);
    }
}

static void weigh_gain(Vm *vm)
{
    VmNativeState *native = &vm_core(vm)->native;
    native->gain +=
        native->instructions_run - LOSS_OF_CALL_OUT * (int64_t)native->call_outs - LOSS_OF_CROSSING;
    if (native->gain > MOST_GAIN) {
        native->gain = MOST_GAIN;
        native->retreats = 0;
    } else if (-native->gain > MOST_LOSS + LOSS_OF_NODE * (int64_t)depot_of(vm)->instructions) {
        native->gain = 0;
        credit_suspend(native, native->retreats);
        native->retreats += native->retreats < MOST_RETREATS;
        marks_forget_code(vm);
        depot_refresh(vm);
    }
}

void setbacks_weigh_run(Vm *vm)
{
    if (vm_core(vm)->native.reason == REASON_BAILED)
        notice_bail(vm);
    weigh_gain(vm);
}

void setbacks_note_lost_code(Vm *vm)
{
    VmCore *core = vm_core(vm);
    if (depot_of(vm)->generation != core->cache.generation && core->engine != VM_ENGINE_EAGER)
        core->native.gain -= LOSS_OF_NODE * (int64_t)depot_of(vm)->instructions;
}
