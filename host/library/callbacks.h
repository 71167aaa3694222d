/* Host routines as the VAX sees them. Each is a Routine with a gate, like those of the table. */
#pragma once

#include "host/library/crossing.h"
#include "host/library/registers.h"

/* The VAX's address for the routine of a `c:` or `fortran:` line. */
Address callbacks_for_line(void *function, const Line *line);

/* The same for a function that the host has passed. Without a signature it gets each argument as a
 * longword. 0 for a null pointer. */
Address callbacks_for_pointer(uint64_t function, const Signature *signature, bool is_fortran);

/* Runs host code within a call. */
void callbacks_run(Call *call, void *function, HostRegisters *registers, const uint64_t *stack,
                   size_t count);
