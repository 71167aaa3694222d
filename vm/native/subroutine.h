/* Code that many places call. Each subroutine is written once, with the first region to need it. */
#pragma once

#include "vm/native/jit.h"

/* A subroutine is known by its writer and the writer's argument. */
void subroutine_call(Jit *jit, SubroutineWriter *writer, const void *argument);

/* At the end of a region: writes those that are new. */
void subroutines_write(Jit *jit);

/* Once the region is installed. */
void subroutines_keep(Jit *jit, const uint8_t *start);

/* A C function for the part of an instruction that is too long to write inline. It gets RAX, RDX
 * and RCX, and finds R0 to R5 in the Vm, where it may change them. It must not fault, nor write to
 * guarded memory. Its result comes back in RAX and EDX. */
typedef struct {
    uint64_t value;
    int order; /* -1, 0 or 1; or HELPER_DECLINES, having changed nothing */
} HelperResult;

enum {
    HELPER_DECLINES = 2
};

#define DECLINED ((HelperResult){0, HELPER_DECLINES})

/* Native code does not keep the host's stack aligned. */
#define HELPER(name, first, second, third)                                                         \
    __attribute__((force_align_arg_pointer)) HelperResult name(                                    \
        Vm *vm __attribute__((unused)), uint64_t first __attribute__((unused)),                    \
        uint64_t second __attribute__((unused)), uint64_t third __attribute__((unused)))

typedef HelperResult Helper(Vm *vm, uint64_t first, uint64_t second, uint64_t third);

/* Leaves the host's flags equal if the helper declines. */
void subroutine_call_helper(Jit *jit, Helper *helper);

/* The same, through a subroutine that does the common cases itself. For the others, its writer ends
 * with subroutine_write_helper_call. */
void subroutine_call_helper_by(Jit *jit, SubroutineWriter *writer, Helper *helper);
void subroutine_write_helper_call(Jit *jit, const void *helper);
