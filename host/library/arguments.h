/* Turns the arguments of a call from the host into the VAX's, and gives the outputs back. */
#pragma once

#include "host/library/crossing.h"
#include "host/library/words.h"

/* Stores the argument list, without its count, and returns how many longwords it has. For a JSB
 * routine it sets the registers instead. */
unsigned arguments_pass(Crossing *crossing, const HostWords *words,
                        uint32_t list[MOST_VAX_ARGUMENTS]);

/* Whenever control crosses during the call. */
void arguments_update_blocks(Crossing *crossing);

/* After the routine has returned. */
void arguments_return(Crossing *crossing);

/* Ends the crossing, however the routine ended. */
static inline void arguments_finish(Crossing *crossing)
{
    uint32_t *registers = crossing->call->registers;
    registers[VM_SP] = crossing->stack;
    registers[VM_FP] = crossing->frame;
    registers[VM_AP] = crossing->argument_list;
    if (crossing->allocations.count)
        ARRAY_FREE_WITH_ITEMS(&crossing->allocations);
    program.crossing = crossing->outer;
}

/* The elements of an array, or 1. `values` has the first longword of each of `count` arguments. */
size_t arguments_length(const Signature *signature, const Argument *argument,
                        const uint32_t *values, unsigned count);
