/* Runs one program on two VMs, of which one takes single steps on the plain path, and compares them
 * at every stop: faults and traps in the middle of a block, spent budgets, breakpoints and watches.
 */
#pragma once

#include <stdio.h>

#include "tests/vm/random_code.h"

enum {
    RUNS_PER_PROGRAM = 24,
    MOST_BUDGET = 600,
};

typedef struct {
    Program program;
    Vm *fast, *plain;
    bool has_breakpoint, has_enables;
    uint32_t breakpoint, watch;
    unsigned stops[VM_STOP_WATCH + 1];
} Pair;

/* Reads and changes a bit of everything. */
static bool gate_hook(Vm *vm, unsigned number)
{
    uint32_t mixed = vm->registers[0] = vm->registers[0] * 5 + vm->psl + number + vm->budget;
    vm->psl ^= mixed >> 4 & VM_PSL_CONDITIONS;
    if (mixed % 7 == 0)
        ++*vm_writable(vm, CODE + mixed % (READ_ONLY - CODE), 1);
    return mixed % 11;
}

static void load(Vm *vm, const Pair *pair)
{
    vm_map(vm, GATE, END - GATE, VM_READ_WRITE);
    memcpy(vm_host_address(vm, GATE), pair->program.memory, END - GATE);
    vm_map(vm, READ_ONLY, VM_PAGE_SIZE, VM_READ_ONLY);
    vm_set_gates(vm, GATE, CODE - GATE, gate_hook);
    vm_set_watch(vm, pair->watch, 2, true);
}

static VmStop run_plain(const Pair *pair, bool passes_breakpoint)
{
    Vm *vm = pair->plain;
    VmStop stop = VM_STOP_NONE;
    for (; stop == VM_STOP_NONE; passes_breakpoint = false) {
        bool stops =
            pair->has_breakpoint && vm->registers[VM_PC] == pair->breakpoint && !passes_breakpoint;
        stop = stops ? VM_STOP_BREAKPOINT : vm_step(vm);
    }
    return stop;
}

static bool agree(const Vm *a, const Vm *b, VmStop stop)
{
    const VmException *x = &a->exception, *y = &b->exception;
    if (stop == VM_STOP_EXCEPTION && (x->kind != y->kind || x->pc != y->pc ||
                                      x->parameter != y->parameter || x->is_write != y->is_write))
        return false;
    return (stop != VM_STOP_WATCH || a->watched_address == b->watched_address) &&
           a->psl == b->psl && a->budget == b->budget &&
           !memcmp(a->registers, b->registers, sizeof a->registers) &&
           !memcmp(vm_host_address(a, GATE), vm_host_address(b, GATE), END - GATE);
}

static void describe(const char *name, const Vm *vm, VmStop stop, const Vm *other)
{
    fprintf(stderr, "%s: stop %d, exception %d at %X (%X), PSL %X, budget %d\n", name, stop,
            vm->exception.kind, vm->exception.pc, vm->exception.parameter, vm->psl,
            (int)vm->budget);
    for (unsigned i = 0; i < VM_REGISTER_COUNT; i++)
        fprintf(stderr, " %X", vm->registers[i]);
    for (uint32_t address = GATE; address < END; address++)
        if (*vm_host_address(vm, address) != *vm_host_address(other, address))
            fprintf(stderr, " [%X]=%02X", address, *vm_host_address(vm, address));
    fputc('\n', stderr);
}

static void set_off(Pair *pair, bool afresh)
{
    Program *program = &pair->program;
    if (afresh) {
        choose_registers(program, pair->fast->registers);
        uint32_t bits =
            pair->has_enables && one_in(program, 2) ? UINT8_MAX ^ VM_PSL_T : VM_PSL_CONDITIONS;
        pair->fast->psl = VM_PSL_USER | (any(program) & bits);
    }
    pair->fast->budget = below(program, MOST_BUDGET) + 1;
    *pair->plain = *pair->fast;
}

static bool runs_agree(Pair *pair)
{
    VmStop stop = VM_STOP_EXCEPTION;
    for (unsigned run = 0; run < RUNS_PER_PROGRAM || stop == VM_STOP_BREAKPOINT; run++) {
        set_off(pair, stop == VM_STOP_EXCEPTION);
        VmStop expected = run_plain(pair, stop == VM_STOP_BREAKPOINT);
        stop = vm_run(pair->fast);
        pair->stops[stop]++;
        if (stop != expected || !agree(pair->fast, pair->plain, stop)) {
            describe("fast", pair->fast, stop, pair->plain);
            describe("plain", pair->plain, expected, pair->fast);
            return false;
        }
        if (run == RUNS_PER_PROGRAM - 1) {
            vm_set_breakpoint(pair->fast, pair->breakpoint, false);
            pair->has_breakpoint = false;
        }
    }
    return true;
}

/* A new VM's first code decides which registers native code keeps in the host's. */
static void choose_homes(Vm *vm, Program *program)
{
    vm_map(vm, GATE, VM_PAGE_SIZE, VM_READ_WRITE);
    uint8_t *code = vm_host_address(vm, GATE);
    for (unsigned i = 0; i < 3; i++) {
        *code++ = OP_INCL;
        *code++ = 0x50 | (FIRST_POINTER + below(program, VM_SP - FIRST_POINTER));
    }
    vm->registers[VM_PC] = GATE;
    vm_set_engine(vm, VM_ENGINE_EAGER);
    vm_run(vm);
}

/* Runs the pair's program. A difference is described on standard error. */
static bool pair_agrees(Pair *pair, VmEngine engine)
{
    Program *program = &pair->program;
    vm_map(pair->fast, GATE, END - GATE, VM_UNMAPPED);
    vm_set_engine(pair->fast, engine);
    pair->has_breakpoint = one_in(program, 8);
    pair->has_enables = one_in(program, 4);
    pair->breakpoint = some_start(program);
    pair->watch = one_in(program, 8) ? some_address(program) : 0;
    load(pair->fast, pair);
    load(pair->plain, pair);
    vm_set_breakpoint(pair->fast, pair->breakpoint, pair->has_breakpoint);
    bool agrees = runs_agree(pair);
    vm_set_watch(pair->fast, pair->watch, 2, false);
    vm_set_watch(pair->plain, pair->watch, 2, false);
    return agrees;
}
