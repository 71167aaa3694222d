/* One VM, with a page of code and a stack, for tests that are a few instructions each. */
#pragma once

#include "base/bytes.h"
#include "tests/harness/unit.h"
#include "tests/vm/machine_code.h"
#include "vm/core.h"

enum {
    CODE = 0x1000,
    VARIABLE = CODE + 0x100,
    STACK = 0x100000,
    STACK_SIZE = 0x8000,
};

#define LOAD(...) load(BYTES(__VA_ARGS__))

static Vm *vm;
static VmEngine engine;

static void load(const uint8_t *code, uint32_t size)
{
    vm_destroy(vm);
    vm = vm_create();
    assert_non_null(vm);
    vm_core(vm)->engine = engine;
    vm_map(vm, CODE, VM_PAGE_SIZE, VM_READ_WRITE);
    vm_map(vm, STACK - STACK_SIZE, STACK_SIZE, VM_READ_WRITE);
    memcpy(vm_writable(vm, CODE, size), code, size);
    vm->registers[VM_SP] = STACK;
    vm->registers[VM_PC] = CODE;
}

static inline void run_to_halt(void)
{
    assert_int_equal(vm_run(vm), VM_STOP_EXCEPTION);
    assert_int_equal(vm->exception.kind, VM_FAULT_PRIVILEGED);
}

/* Seeded. */
static inline uint64_t any(void)
{
    static uint64_t seed;
    seed = seed * 6364136223846793005 + 1442695040888963407;
    return seed >> 32;
}
