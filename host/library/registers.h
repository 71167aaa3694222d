/* The x86-64 calling rules, as far as C cannot state them. registers.S has the code. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "vax/numbers/wide.h"

enum {
    INTEGER_REGISTERS = 6,
    VECTOR_REGISTERS = 8,
    KEPT_REGISTERS = 6,
};

/* The arguments of a call. A result replaces the first integer and the first two vectors. */
typedef struct {
    Uint128 vectors[VECTOR_REGISTERS];
    uint64_t integers[INTEGER_REGISTERS];
} HostRegisters;

/* Every thunk jumps to macro32_enter. Unless the entry has an Express, that saves the registers and
 * calls this. `stack` has the further arguments, and the return address lies before it. */
struct StoredEntry;
void enter_from_host(struct StoredEntry *stored, HostRegisters *host, const uint64_t *stack);

void registers_call(void *function, HostRegisters *registers, const uint64_t *stack, size_t count);

/* `top` is a multiple of 16. */
void registers_call_on_stack(void (*function)(void *), void *argument, void *top);

/* Goes on in a caller's frame. `kept` has RBX, RBP and R12 to R15. */
_Noreturn void registers_resume(const uint64_t kept[KEPT_REGISTERS], uintptr_t stack, uintptr_t pc,
                                uint64_t result);
