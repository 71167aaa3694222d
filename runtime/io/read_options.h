/* The options of a terminal read as $QIO takes them. An XABTRM gives the same list of items. */
#pragma once

#include "runtime/core/call.h"
#include "runtime/keyboard/request.h"

/* IO$M_ bits, or the TRM$M_TM_ bits that equal them. They add to what the request has. */
void read_options_add_modifiers(TerminalRequest *request, uint32_t modifiers);

/* Applies an item list. Set `request->most` to the buffer's size first. The prompt and other texts
 * stay in the program's memory. SS$_ACCVIO or SS$_BADPARAM for a bad list, and SS$_UNSUPPORTED for
 * one that verifies input. */
VmsStatus read_options_add_items(Call *call, TerminalRequest *request, Address list, size_t length);
