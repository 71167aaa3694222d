/* The addresses below 2 GiB, which the host program and the VAX share.
 *
 *     00400000  the program, and malloc's heap from a random break upwards
 *               the program's stack, which lies below the break instead if there is room
 *     60000000  the run-time system's regions and stacks
 *
 * The VAX reaches only pages that the VM has been told of, so that a bad address is an access
 * violation and never the host's SIGSEGV. The stack and the heap are declared as they grow. */
#pragma once

#include "host/library/program.h"

typedef struct {
    uintptr_t stack_start, stack_end;
    uintptr_t stack_reached; /* the VM knows the stack from here up */
    uintptr_t heap_start, heap_end;
} HostMemory;

extern HostMemory host_memory __attribute__((visibility("hidden")));

extern void *__curbrk; /* glibc's: what sbrk(0) gives, without the call */

/* Creates the stack and the VM, and fills in what `hosting` says of memory. */
void memory_arrange(Hosting *hosting, char **argv);

void memory_declare_growth(uintptr_t stack);

/* Nothing of the host's lies below `stack`. */
static inline bool memory_has_grown(const void *stack)
{
    return (uintptr_t)stack < host_memory.stack_reached ||
           (uintptr_t)__curbrk != host_memory.heap_end;
}

/* Before the VAX runs. */
static inline void memory_follow(const void *stack)
{
    if (__builtin_expect(memory_has_grown(stack), false))
        memory_declare_growth((uintptr_t)stack);
}

/* Whether the address is in the program's own code. */
bool memory_is_code(uintptr_t address);

/* NULL unless the VAX could read, or write, all of the range. */
static inline void *memory_readable(Address address, size_t size)
{
    return size <= UINT32_MAX ? (void *)vm_readable(program.vm, address, size) : NULL;
}

static inline void *memory_writable(Address address, size_t size)
{
    return size <= UINT32_MAX ? vm_writable(program.vm, address, size) : NULL;
}

/* The slow way of memory_push. */
void memory_grow_vax_stack(Address address, size_t size);

/* Room on the VAX's stack, aligned for any number. Unlike call_push it never abandons the call,
 * which would leave the host's frames behind: it ends the program if the stack is full. */
static inline Address memory_push(size_t size)
{
    Vm *vm = program.vm;
    Address address = (vm->registers[VM_SP] - size) & ~15u;
    if (__builtin_expect(!vm_within_write_limit(vm, address, size), false))
        memory_grow_vax_stack(address, size);
    return vm->registers[VM_SP] = address;
}
