/* How control passes from one instruction to another.
 *
 * Within a region the state passes along an edge as it is; where paths meet, the live condition
 * codes are stored and the debts made equal. An edge to an entry, or out of the region, pays its
 * debt and pauses if the fuel has run out. A guest's call is a host call, which returns with the
 * guest's PC in EAX, so the host predicts returns; the caller checks that PC. */
#pragma once

#include "vm/native/jit.h"

/* The state at an entry. */
State edge_entry_state(void);

void edge_follow(Jit *jit, const Edge *edge);

/* A label that follows the edge from the current state. */
Label edge_label(Jit *jit, const Edge *edge);

/* A conditional branch: call the first, set the host's flags, and call the second. The first ends
 * the instruction, and may use RCX. */
void edge_prepare_branch(Jit *jit);
void edge_branch_if(Jit *jit, HostCondition condition);

/* To the node's target if it has one, and otherwise to the PC in EAX. */
void edge_call(Jit *jit);

/* To the PC in EAX. */
void edge_jump(Jit *jit);
void edge_return(Jit *jit);

/* Jumps to, or calls, the code for the PC in EAX. Nothing is stored or paid. */
void edge_dispatch(Jit *jit, ZydisMnemonic transfer);
