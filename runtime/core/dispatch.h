/* The life of a Call: how it begins, and the ways in which it ends. */
#pragma once

#include "runtime/core/state.h"

/* The convention that the prefix of the routine's name gives it. */
const Convention *dispatch_convention(const Routine *routine);

/* Calls the routine of a gate that the program has reached. */
void dispatch_routine(Runtime *runtime, const Gate *gate);

/* Gives the system's own work a Call, so that it can reach guest memory and run guest code. False
 * if a bad address or call_return abandoned it. */
bool dispatch_internal(Runtime *runtime, void (*work)(Call *call, void *context), void *context);

/* Abandons the call, whose `status` is its result. */
_Noreturn void dispatch_return(Call *call);

/* Abandons the call for the first byte of this range that cannot be reached. */
_Noreturn void dispatch_bad_address(Call *call, Address address, size_t size, bool is_write);

/* Abandons the call with a status, which is returned or signalled as its convention says. */
_Noreturn void dispatch_mistake(Call *call, VmsStatus status);

/* If the stack has been cut back past any calls, abandons them and does not return. The program
 * then goes on from its registers as they are. */
void dispatch_leave_unwound_calls(Runtime *runtime);

/* Releases what every active call holds. */
void dispatch_end_all(Runtime *runtime);

/* The same for the calls that this one has led to. */
void dispatch_end_within(Call *call);
