/* Takes a file's attributes from a FAB and its XABs. display.h has the other direction. */
#pragma once

#include "runtime/rms/session.h"
#include "runtime/rms/xab.h"

/* What the FAB and the XABs say. The keys last until the call ends. */
RmsAttributes attributes_described(Service *service, const XabChain *chain);

/* The same for $CREATE: it fails the service unless such a file can be made. */
RmsAttributes attributes_requested(Service *service, const XabChain *chain);

/* Checks an XABALL, and gives its area. */
uint8_t attributes_check_area(Service *service, const Xab *xab);

/* Applies the chain's XABPRO and XABRDT. */
void attributes_amend_history(const XabChain *chain, RmsHistory *history);
