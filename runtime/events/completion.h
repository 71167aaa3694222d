/* How an asynchronous service reports that it is done: by an event flag, a status block and an AST.
 */
#pragma once

#include "runtime/core/call.h"

/* Any field may be 0. */
typedef struct {
    uint32_t flag;
    Address status_block;
    Address ast;
    uint32_t parameter;
} IoCompletion;

/* Clears the flag and the status block. Abandons the call if either is bad, or if the AST is one
 * too many. */
void completion_begin(Call *call, const IoCompletion *completion);

/* Fills the status block, sets the flag and queues the AST. */
void completion_finish(Runtime *runtime, const IoCompletion *completion, uint64_t status_block);

/* As $SYNCH: waits for the flag to be set and for the status block to hold a status. */
VmsStatus completion_wait(Call *call, uint32_t flag, Address status_block);
