/* Runs a file of cases on our VM, each in five ways, and writes the outcomes to another file.
 * machine.py describes the memory, a case and an outcome.
 *
 *     run_cases CASES OUTCOMES */
#include <stdio.h>

#include "base/bytes.h"
#include "vm/memory.h"

enum {
    CODE = 0x1000,
    DATA = CODE + VM_PAGE_SIZE,
    DATA_SIZE = 2 * VM_PAGE_SIZE,
    END = DATA + DATA_SIZE,
    MOST_INSTRUCTIONS = 64, /* for a case that branches into its own data */
};

static const uint32_t NO_EXCEPTION = UINT32_MAX, END_OF_CHANGES = UINT32_MAX;

typedef struct {
    uint32_t registers[VM_REGISTER_COUNT];
    uint32_t psl;
    uint8_t code[VM_PAGE_SIZE];
    uint8_t data[DATA_SIZE];
} Case;

static void load(Vm *vm, const Case *test)
{
    vm_map(vm, CODE, END - CODE, VM_READ_WRITE);
    memcpy(vm_writable(vm, CODE, sizeof test->code), test->code, sizeof test->code);
    memcpy(vm_writable(vm, DATA, sizeof test->data), test->data, sizeof test->data);
    vm_map(vm, CODE, sizeof test->code, VM_READ_ONLY);
    memcpy(vm->registers, test->registers, sizeof vm->registers);
    vm->psl = test->psl;
    vm->budget = MOST_INSTRUCTIONS;
}

static VmStop run_traced(Vm *vm)
{
    vm->psl |= VM_PSL_T;
    return vm_run(vm);
}

static VmStop run_plain(Vm *vm)
{
    VmStop stop;
    while ((stop = vm_step(vm)) == VM_STOP_NONE)
        continue;
    return stop;
}

static VmStop run_threaded(Vm *vm)
{
    vm_set_engine(vm, VM_ENGINE_THREADED);
    return vm_run(vm);
}

static VmStop run_native(Vm *vm)
{
    vm_set_engine(vm, VM_ENGINE_EAGER);
    return vm_run(vm);
}

/* On native code too. Starts with no page accessible, and grants just what each fault asks for. */
static VmStop run_restarting(Vm *vm)
{
    vm_map(vm, CODE, END - CODE, VM_NO_ACCESS);
    for (;;) {
        VmStop stop = vm_run(vm);
        uint32_t address = vm->exception.parameter;
        VmProtection needed = vm->exception.is_write ? VM_READ_WRITE : VM_READ_ONLY;
        if (stop != VM_STOP_EXCEPTION || vm->exception.kind != VM_FAULT_ACCESS || address >= END ||
            address < (vm->exception.is_write ? DATA : CODE))
            return stop;
        vm_map(vm, address, 1, needed);
        vm->budget++;
    }
}

static void put(FILE *file, uint32_t longword)
{
    fwrite_unlocked(&longword, sizeof longword, 1, file);
}

static void write_outcome(FILE *file, const Vm *vm, VmStop stop, const Case *test)
{
    VmException exception = stop == VM_STOP_EXCEPTION ? vm->exception : (VmException){0};
    bool is_access = exception.kind == VM_FAULT_ACCESS;
    fwrite_unlocked(vm->registers, sizeof vm->registers, 1, file);
    put(file, vm->psl);
    put(file, stop == VM_STOP_EXCEPTION ? exception.kind : NO_EXCEPTION);
    put(file, is_access && exception.is_write);
    put(file, is_access || exception.kind >= VM_TRAP_CHMK ? exception.parameter : 0);
    for (uint32_t offset = 0; offset < DATA_SIZE; offset += 4) {
        uint32_t now = bytes_load32(vm_host_address(vm, DATA + offset));
        if (now != bytes_load32(test->data + offset)) {
            put(file, offset / 4);
            put(file, now);
        }
    }
    put(file, END_OF_CHANGES);
}

int main(int count, char **arguments)
{
    static VmStop (*const ways[])(Vm *) = {run_traced, run_plain, run_threaded, run_native,
                                           run_restarting};
    FILE *cases = count == 3 ? fopen(arguments[1], "rb") : NULL;
    FILE *outcomes = cases ? fopen(arguments[2], "wb") : NULL;
    Vm *vm = outcomes ? vm_create() : NULL;
    if (!vm) {
        perror("run_cases CASES OUTCOMES");
        return 1;
    }
    for (Case test; fread(&test, sizeof test, 1, cases) == 1;) {
        for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
            load(vm, &test);
            write_outcome(outcomes, vm, ways[i](vm), &test);
        }
    }
    vm_destroy(vm);
    return fclose(cases) != 0 || fclose(outcomes) != 0;
}
