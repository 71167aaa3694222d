/* Checks of guest memory, and the way out when one fails.
 *
 * Native code raises no fault. It bails: it leaves with the instruction not begun, and the plain
 * path runs that. So a check may be stricter than the instruction needs, and the checks of one
 * instruction may come in any order, provided that all come before its first change. */
#pragma once

#include "vm/native/jit.h"

Label bail_label(Jit *jit);
void bail_if(Jit *jit, HostCondition condition);

/* Checks up to a page of memory at an address, which is a place as LEA takes it. Gives that memory,
 * reached through RAX, and uses RCX. */
Place check_address(Jit *jit, Place address, unsigned size, bool is_write);

/* The same, but quicker if the address is in the same window as the guess: see vm/windows.h. */
Place check_address_near(Jit *jit, Place address, unsigned size, bool is_write, uint32_t guess);

/* The same at an offset from a VAX register. If that is small, the check is skipped where an
 * earlier one covers it, or else widened to cover the next few instructions; and the memory is
 * reached through the register's own home, if that is in the host's. */
Place check_offset(Jit *jit, unsigned base, int32_t offset, unsigned size, bool is_write);

/* Adds to a VAX register, and keeps what has been checked from it. */
void checks_step_register(Jit *jit, unsigned number, int step);

/* Forgets what has been checked from these registers. */
void checks_forget(State *state, unsigned mask);

/* Keeps only what has been checked in both. */
void checks_merge(State *state, const State *other);

/* Whether all that has been checked in the other state has been in this one. */
bool checks_cover(const State *state, const State *other);
