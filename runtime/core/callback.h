/* Calls from a routine back into the program. Each is a nested run of the VM. */
#pragma once

#include "runtime/core/call.h"

/* A `count` and its `arguments`: call_guest(call, procedure, LONGWORDS(first, second)) */
#define LONGWORDS(...)                                                                             \
    COUNT_OF(((const uint32_t[]){__VA_ARGS__})), (const uint32_t[])                                \
    {                                                                                              \
        __VA_ARGS__                                                                                \
    }

/* Calls a procedure of the program, as CALLS does. Returns its R0 and leaves its R1. */
uint32_t call_guest(Call *call, Address procedure, size_t count, const uint32_t *arguments);

/* The same as CALLG does. */
uint32_t call_guest_with_list(Call *call, Address procedure, Address argument_list);

/* As nesting_run, for a routine of the table whose frame is at FP. It starts the VM only if the
 * routine does more than return. */
struct Gate;
uint32_t call_gate_at(Call *call, const struct Gate *gate, Address stack);

/* Calls another routine of the table, such as "SYS$GETJPIW". */
VmsStatus call_routine(Call *call, const char *name, size_t count, const uint32_t *arguments);

/* As LIB$SIGNAL and LIB$STOP, with the same arguments. The first returns if a handler continues. */
void call_signal(Call *call, size_t count, const uint32_t *arguments);
_Noreturn void call_stop(Call *call, size_t count, const uint32_t *arguments);

/* Copies bytes to the program's stack, until the call ends: for what call_guest passes by
 * reference. NULL bytes gives zeros. */
Address call_push(Call *call, const void *bytes, size_t size);

/* The same for a text and a fixed-length descriptor of it. Returns the descriptor. */
Address call_push_string(Call *call, Text text);
